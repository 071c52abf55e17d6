// A diff hides no difference, and what is kept of an error has a limit.
import { expect } from 'chai';
import { differences } from '../../steps/equality/differences';
import { placeText } from '../../steps/equality/path';
import { MODES } from '../secrets/support';
import { Project, script } from '../support/project';

/** For each kind of value: what was found, what was expected, and a text on a changed line of the diff. */
const KINDS: Record<string, [actual: string, expected: string, shown: string]> = {
  map: ["new Map([['bolts', 2]])", "new Map([['bolts', 3]])", "'bolts' => 3"],
  'key of a map': ['new Map([[{ k: 1 }, 0]])', 'new Map([[{ k: 7 }, 0]])', 'k: 7'],
  set: ['new Set([1, 5])', 'new Set([1, 6])', '6'],
  'symbol as a key': ["{ [Symbol.for('s')]: 1 }", "{ [Symbol.for('s')]: 7 }", '[Symbol(s)]: 7'],
  'symbols of one name': ["Symbol('s')", "Symbol('s')", 'Symbol(s) #2'],
  'functions of one name': ['[() => 1][0]', '[() => 2][0]', '[Function: anonymous] #2'],
  class: ['new (class Cat {})()', 'new (class Dog {})()', 'Dog {}'],
  'classes of one name': ['new (class Cat {})()', 'new (class Cat {})()', 'Cat #2 {}'],
  'no prototype': ['Object.create(null)', '{}', 'null prototype'],
  getter: ['{ get g() { return 1; } }', '{ get g() { return 7; } }', '7'],
  'private field': ['new Money(1)', 'new Money(7)', 'cents: 7'],
  error: ["new Error('a', { cause: 1 })", "new Error('a', { cause: 7 })", 'cause: 7'],
  'typed array': ['new Float32Array([1.5])', 'new Float32Array([7.5])', '7.5'],
  'late byte': ['Buffer.alloc(100)', 'Buffer.alloc(100).fill(0xee, 99)', '00 ee'],
  'array buffer': ['new Uint8Array([1]).buffer', 'new Uint8Array([0xee]).buffer', 'ee'],
  'minus zero': ['0', '-0', '-0'],
  'undefined key': ['{}', '{ u: undefined }', 'undefined'],
  hole: ['[undefined]', '[,]', '<empty>'],
  'field of an array': ['[]', 'Object.assign([], { extra: 7 })', 'extra: 7'],
  boxed: ['Object(1)', 'Object(7)', 'Number 7'],
  regexp: ['/a/', '/a/g', '/a/g'],
  url: ["new URL('http://a/')", "new URL('http://b/')", 'http://b/'],
  headers: ["new Headers({ h: 'a' })", "new Headers({ h: 'b' })", "'h' => 'b'"],
  deep: ["nest(30, 'a')", "nest(30, 'bottom')", 'bottom'],
  'too deep to write': ["nest(120, 'a')", "nest(120, 'bottom')", 'bottom'],
  circular: ['loop(1)', 'loop(7)', 'n: 7'],
  'long list': ['list(20000, 1)', "list(20000, 'last')", 'last'],
  'long line': ["'x'.repeat(50000) + 'a'", "'x'.repeat(50000) + 'end'", 'xend'],
  secrets: ['process.env.A_TOKEN', 'process.env.B_TOKEN', '*** (secret 2)'],
};

const SPEC = script(`
  class Money { #cents; constructor(cents) { this.#cents = cents; } get cents() { return this.#cents; } }
  const nest = (depth, end) => (depth ? { in: nest(depth - 1, end) } : end);
  const loop = (n) => { const self = { n }; return Object.assign(self, { self }); };
  const list = (length, last) => [...Array(length).keys(), last];
  ${Object.entries(KINDS)
    .map(
      ([kind, [a, b]]) =>
        `it('<${kind}>', () => assert.deepStrictEqual({ id: 41, v: ${a} }, { id: 42, v: ${b} }));`,
    )
    .join('\n')}`);

const fromXml = (text: string) =>
  text.replaceAll('&lt;', '<').replaceAll('&gt;', '>').replaceAll('&quot;', '"');

describe('a diff', () => {
  for (const mode of MODES) {
    it(`shows each kind of difference beside another, in the console and in a report ${mode.join(' ')}`, async () => {
      const project = new Project({ 'package.json': '{}', 'test/a.js': SPEC });
      const env = { A_TOKEN: 'first-secret', B_TOKEN: 'other-secret' };
      const { stdout } = await project.cli(['test', ...mode, '--report', 'r.xml'], { env });
      const sections = [
        stdout.slice(stdout.indexOf(' failing')).split(/^ +\d+\) /m),
        fromXml(project.read('r.xml')).split('<testcase name="'),
      ];
      for (const [kind, [, , shown]] of Object.entries(KINDS)) {
        for (const parts of sections) {
          const section = parts.find((part) => part.startsWith(`<${kind}>`));
          const changed = section
            .split('+ expected - actual')[1]
            .match(/^ *[+-].*/gm)
            .join('\n');
          expect(changed, kind).to.include('42').and.include(shown);
        }
      }
    });
  }

  it('in a list of failures names each place, and the value whose difference has no place', () => {
    const key = Symbol('s');
    const valueWith = (n: number) => ({
      [key]: n,
      map: new Map<unknown, number>([
        ['a', n],
        [{}, n],
      ]),
    });
    const places = differences(valueWith(1), valueWith(2)).map(({ at }) => placeText(at));
    expect(places).to.have.members(['map', 'map.a', '[Symbol(s)]']);
  });
});

describe('a large error', () => {
  const files = {
    'package.json': '{}',
    'test/a.js': `
      const page = (word) => Array.from({ length: 4000 }, (_, n) => word + ' line ' + n).join('\\n');
      const differ = (message, actual, expected) => { throw Object.assign(new Error(message), { actual, expected }); };
      it('differs twice', () => differ('two', page('a'), page('a').replace('line 9\\n', 'NINE\\n').replace('line 3900', 'LATE')));
      it('differs everywhere', () => differ('START' + 'm'.repeat(100000) + 'END', page('old'), page('new')));`,
  };

  for (const mode of MODES) {
    it(`is cut, keeps its differences, and says what is missing ${mode.join(' ')}`, async () => {
      const project = new Project(files);
      const { stdout } = await project.cli(['test', ...mode, '--report', 'r.xml']);
      for (const text of [stdout, project.read('r.xml')]) {
        expect(text).to.match(/\+ ?a NINE[^]*\d+ equal lines left out[^]*\+ ?a LATE/);
        expect(text).to.match(/STARTm+… 900\d\d characters left out …m+END/);
        expect(text.match(/The diff is cut at 8000 characters/g)).to.have.length(1);
        expect(text.length).to.be.below(60_000);
      }
    });

    it(`keeps its whole diff in the console if maxDiffSize is 0 ${mode.join(' ')}`, async () => {
      const spec = `it('x', () => { throw Object.assign(new Error('x'), { actual: 'a'.repeat(9000), expected: 'b' }); });`;
      const project = new Project({ 'package.json': '{}', 'test/a.js': spec });
      const { stdout } = await project.cli(['test', ...mode, '--reporter-option', 'maxDiffSize=0']);
      expect(stdout).to.include('a'.repeat(9000));
    });
  }
});
