import { expect } from 'chai';
import { lines, Project } from '../support/project';

const spec = `
  import * as chai from 'chai';
  import { absent, arrayOf, assertShape, chaiShape } from 'fredastaire/match';
  const { expect } = chai.use(chaiShape);
  const nest = (leaf) => [...'abcdefghijklmn'].reduce((inner, key) => ({ [key]: inner }), leaf);

  it('reply', () => {
    const reply = { status: 404, unrelated: 'noise', user: { id: 7n, tags: ['a', '%s $&'], key: 'k' } };
    reply.user.reply = reply;
    assertShape(reply, { status: 200, user: { id: BigInt, tags: arrayOf(/a/), key: absent } });
  });
  it('large', () => {
    const items = Array.from({ length: 3000 }, (_, index) => nest(index === 2999 ? 'last' : index));
    expect(items).to.matchShape(arrayOf(nest(Number)));
  });
`;

describe('A failure in Mocha', () => {
  for (const mode of ['--no-parallel', '--parallel']) {
    it(`has every mismatch and a diff, with ${mode}`, async () => {
      const project = new Project({ 'a.spec.mjs': spec, 'b.spec.mjs': "it('other', () => {});" });
      const { code, out } = await project.node([
        'node_modules/mocha/bin/mocha.js',
        mode,
        '--jobs=2',
        '*.spec.mjs',
      ]);
      const output = lines(out)
        .map((line) => line.replace(/^([-+]) +/, '$1 '))
        .join('\n');
      expect(code).to.equal(2);
      expect(output).to.include(
        [
          '3 mismatches with the shape:',
          'status: expected 200, found 404',
          "user.tags[1]: expected a string matching /a/, found '%s $&'",
          "user.key: expected nothing, found 'k'",
          '+ expected - actual',
          '{',
          '- status: 404',
          '+ status: 200',
          'user: {',
          'id: 7n',
          'tags: [',
          "[0]: 'a'",
          "- [1]: '%s $&'",
          '+ [1]: a string matching /a/',
          ']',
          "- key: 'k'",
        ].join('\n'),
      );
      expect(output).to.include("[2999].n.m.l.k.j.i.h.g.f.e.d.c.b.a: expected a number, found 'last'");
      expect(output).to.include("- a: 'last'\n+ a: a number");
      expect(output).to.match(/a\.spec\.mjs:10:/);
      expect(output).not.to.match(/noise|too large|truncated/);
    });
  }
});

describe('The entry', () => {
  it('gives import and require the same functions, and loads no package, even to read XML', async () => {
    const script = `
      const required = require('fredastaire/match');
      const packages = () => Object.keys(require.cache).filter((file) => /node_modules.(?!fredastaire)/.test(file));
      import('fredastaire/match').then((imported) => {
        const before = packages().length;
        required.fromXml('<a/>');
        const names = Object.keys(required).filter((name) => imported[name] === required[name]);
        console.log(names.sort().join(' '), before, packages().length > 0);
      });
    `;
    const { out } = await new Project({ 'main.js': script }).node(['main.js']);
    expect(out.trim()).to.equal(
      'absent allOf anyOf arrayOf assertShape chaiShape compareShape explain fromColumns fromXml implies including not optional same 0 false',
    );
  });
});
