import { expect } from 'chai';
import ts from 'typescript';
import {
  canRead,
  isCallbackName,
  parameterName,
  returnsAssignment,
} from '../../steps/registry/function-source';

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

const functionOf = (source: string) => new Function(`return ${source}`)();

describe('Whether a function can read its second argument', () => {
  const can = [
    '(a, b) => {}',
    '(a, b = 1) => {}',
    '(a = 1, { b } = {}) => {}',
    '(...all) => {}',
    '(a, ...rest) => {}',
    'function (a) { return arguments[1]; }',
    'function (a) { var b = arguments.length > 1 && arguments[1] !== undefined ? arguments[1] : 1; }',
    '((a) => {}).bind(null)',
  ];
  const cannot = [
    '() => {}',
    'a => f(a, b)',
    '(a = 1) => {}',
    '({ a, b }) => [...a]',
    'function (a) { /* no arguments */ log("arguments"); }',
    '({ async "a {int}"(a) { const [b, ...c] = a; } })["a {int}"]',
  ];
  it('is so only with a parameter, a rest parameter or `arguments`', () => {
    expect([...can, ...cannot].filter((source) => canRead(functionOf(source), 1))).to.deep.equal(can);
  });
});

describe('Whether a function returns an assignment', () => {
  const assigning = [
    '() => (world.open = false)',
    '() => world.open = false',
    "async (id) => (world.orders[id].state = await load('a = b', () => c === d))",
    'mass => (world.fuel -= mass)',
    '() => (world.db ??= connect())',
    '() => (find(1).state = null)',
    '() => load().then((status) => (world.status = status))',
    '() => ([world.a, world.b] = pair)',
    '() => (log(), (world.a = world.b = false))',
    '(open) => (open ? (world.a = 1) : world.b ? (world.a = 2) : (world.a = false))',
    'function () { return (this.open = false); }',
    'function () { if (this.locked) return; return (this.open = false); }',
    'function () { const other = () => { return 1; }; try { return (this.a = other()); } finally { end(); } }',
    '({ "a step"() { return (this.open = false) } })["a step"]',
  ];
  const others = [
    '() => world.a === false',
    '() => world.a == 1 && world.b <= 2 && world.c >= 3 && world.d != 4',
    '() => { world.a = false; }',
    '() => { world.a = false; return false; }',
    '() => { const a = 1; return world.b === a; }',
    '(a = 1) => a',
    '() => load().then((status) => (world.status = status)).then(isDone)',
    '() => load().then((a = 1) => a === 2)',
    '() => (world.a = read()) === 1',
    '() => (world.a = read()).isOk',
    '() => ((world.a = read()), world.a.isOk)',
    '() => world.list.every((each) => (each.a = 1))',
    '() => world.order?.items?.isEmpty ?? false',
    '() => world.ready && (world.a = false)',
    '() => (world.a ? (world.b = 1) : false)',
    '() => { if (world.a) return false; return (world.b = 1); }',
    '() => { if (world.a) return world.b\n world.c = 1 }',
    '() => { if (world.a) return\n world.c = 1 }',
    '() => { function inner() { return (a = 1); } inner(); }',
    '() => { const o = { set() { return (a = 1); } }; o.set(); }',
    '() => `${(a = 1)}`',
    '() => /a=b/.test("c = d")',
    'Math.max',
  ];
  const find = (compile: (source: string) => string, more: string[] = []) =>
    [...assigning, ...others, ...more].filter((source) => returnsAssignment(functionOf(compile(source))));

  it('is told from its source', () => {
    expect(find((source) => source)).to.deep.equal(assigning);
  });

  for (const target of ['ES5', 'ES2015', 'ES2017', 'ES2022'] as const) {
    it(`is the same once TypeScript has compiled it for ${target}`, () => {
      const compile = (source: string) => {
        const code = ts.transpile(`const step = ${source};`, { target: ts.ScriptTarget[target] });
        return `(() => { ${code}\nreturn step; })()`;
      };
      const isPlain = (source: string) => !/\?\?=|= pair/.test(source);
      const found = find(compile, ['async () => (await read()) === 1']);
      // For an old target, `??=` and destructuring become more than an assignment.
      expect(found.filter(isPlain)).to.deep.equal(assigning.filter(isPlain));
    });
  }

  it('is the same with the counters of a coverage tool', () => {
    const counted = [
      '()=>{cov_1().f[0]++;cov_1().s[1]++;return world.open=false;}',
      'a=>{cov_1().f[1]++;return a?(cov_1().b[0][0]++,world.a=1):(cov_1().b[0][1]++,world.a=false);}',
    ];
    const compared = '()=>{cov_1().f[2]++;cov_1().s[2]++;return world.open===false;}';
    expect([...counted, compared].filter((each) => returnsAssignment(functionOf(each)))).to.deep.equal(
      counted,
    );
  });
});
