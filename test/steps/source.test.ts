import path from 'node:path';
import { expect } from 'chai';
import { locateDefinition } from '../../steps/failures/source';
import { show } from '../../steps/show';
import { locate, showSite } from '../../steps/site';
import { Project } from '../support/project';
import { itOnPosix } from '../support/posix';

describe("a definition's line", () => {
  const source = [
    "const early = { 'declared above': () => {} };",
    'addSteps(early);',
    'addSteps({',
    "  // 'a user': is only a comment",
    "  caller: () => step('a user', /'/),",
    "  'a user': () => {},",
    '  "it\'s \\u00e9\\t\\x41": () => {},',
    '  async [`a method`]() {},',
    '  shorthand,',
    '  [computed]: () => {},',
    '});',
    "addSteps({\r\n'only later': () => {} });",
    "addSteps('by name', () => {});",
  ];
  let file;
  before(() => (file = path.join(new Project({ 'a.js': source.join('\r\n') }).dir, 'a.js')));

  const expectations = [
    ['declared above', 2, 1],
    ['a user', 3, 6],
    ["it's é\tA", 3, 7],
    ['a method', 3, 8],
    ['shorthand', 3, 9],
    ['what computed holds', 3, 3],
    ['only later', 3, 3],
    ['by name', 14, 14],
  ];
  for (const [name, call, line] of expectations) {
    it(`is ${line} for ${JSON.stringify(name)}`, () => {
      expect(locateDefinition({ name, matcher: name, site: { file, line: call } })).to.deep.equal({
        file,
        line,
      });
    });
  }

  it('is that of the call when the file cannot be read', () => {
    const site = { file: `${file}.gone`, line: 3 };
    expect(locateDefinition({ name: 'a', matcher: 'a', site })).to.deep.equal(site);
  });
});

describe('a call site', () => {
  const frames = {
    'at /a b/c.js:3:1': '/a b/c.js',
    'at a/b (c) (/x (1)/c.js:3:1)': '/x (1)/c.js',
    'at GET (/users) (/c.js:3:1)': '/c.js',
    'at async file:///a%20b/c.mjs:3:1': '/a b/c.mjs',
    'at Object.x (C:\\a\\c.js:3:1)': 'C:\\a\\c.js',
  };
  for (const [frame, file] of Object.entries(frames)) {
    (file.startsWith('/') ? itOnPosix : it)(`is read from "${frame}"`, () => {
      expect(locate({ stack: `Error\n    at Array.map (<anonymous>)\n    ${frame}` })).to.deep.equal({
        file,
        line: 3,
      });
    });
  }

  it('may be unknown', () => expect(showSite({})).to.equal('an unknown place'));
});

describe('a value in a message', () => {
  it('is short, on one line, and free of stacks', () => {
    expect(show('🚀'.repeat(100), 11)).to.equal(`'${'🚀'.repeat(4)}…`);
    expect(show([new TypeError('a')])).to.equal('[ TypeError: a ]');
    expect(show({ error: new Error('a'), b: 1 })).to.equal('{ error: Error: a, b: 1 }');
  });
});
