import { expect } from 'chai';
import { isCallbackName, parameterName } from '../../steps/registry/parameters';

const namesOf = (fn) => [0, 1, 2].map((index) => parameterName(fn, index) ?? '-').join(' ');

describe('The names of parameters', () => {
  const sources = {
    '() => f(done)': '- - -',
    '(a, done) => {}': 'a done -',
    'done=>f(a,b)': 'done - -',
    'async done => f(a)': 'done - -',
    'async => f(a)': 'async - -',
    'async(a,cb,)=>{}': 'a cb -',
    'function (a,\n done) {}': 'a done -',
    'async function* name(a, done) {}': 'a done -',
    'function /* (x) */ (/* a, */ b, // c,\n done) {}': 'b done -',
    '({ a, done }, [b, c], cb) => {}': '- - cb',
    '(a = f(1, 2), b = `${(1, 2)},${3, 4})`, done) => {}': 'a b done',
    '(a = /[,)]/, b = ",)", done = (x, y) => {}) => {}': 'a b done',
    '(a, ...done) => {}': 'a - -',
    '(größe, done) => {}': 'größe done -',
    '({ method(a, done) {} }).method': 'a done -',
    '({ async "a (b) c"(done) {} })["a (b) c"]': 'done - -',
    '({ [String(1, 2)](done) {} })[1]': 'done - -',
    'class { constructor(done) {} }': '- - -',
    'Math.max': '- - -',
    '((done) => {}).bind(null)': '- - -',
    'new Proxy((done) => {}, {})': '- - -',
    'Object.assign((done) => {}, { toString: null })': 'done - -',
  };
  for (const [source, names] of Object.entries(sources)) {
    it(`of ${JSON.stringify(source)}`, () => {
      expect(namesOf(new Function(`return ${source}`)())).to.equal(names);
    });
  }

  it('tell a callback from data', () => {
    const names = ['done', 'callback', 'cb', 'data', 'undone', undefined];
    expect(names.filter(isCallbackName)).to.eql(['done', 'callback', 'cb']);
  });
});
