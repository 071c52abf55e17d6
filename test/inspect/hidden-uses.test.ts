import path from 'node:path';
import { expect } from 'chai';
import { removeSamples, Sample, scenario } from './support';

describe('a rename, where the step may have uses that cannot be rewritten,', () => {
  afterEach(removeSamples);

  /** The names of the edited files, or the reason for the refusal. No file in `other/` is loaded. */
  function rename(use: string, newName: string, files: Record<string, string>) {
    const sample = new Sample({
      'steps.js':
        "require('fredastaire').addSteps({ 'a tank with {int} litres': (n) => {}, 'a {word}': (w) => {}, login() {} });",
      'test/a.feature': scenario(use),
      ...files,
    });
    try {
      const { edits } = sample.ask.rename(...sample.at('test/a.feature', 'Given '), newName);
      return [...new Set(edits.map(({ file }) => path.relative(sample.folder, file).replaceAll('\\', '/')))];
    } catch (error) {
      return error.message;
    }
  }
  const renameTank = (files) => rename('a tank with 4 litres', 'a tank holds {int} l', files);
  const renameLogin = (files) => rename('login', 'I log in', files);
  const suite = (body: string) => `describe('d', () => {\n${body}\nit('works', () => {});\n});`;
  const outline = (step: string, examples: string) =>
    `Feature: F\nScenario Outline: S\nGiven ${step}\n${examples}`;

  const HIDDEN = [
    [
      'test/s.js',
      suite("given(`a tank with ${process.env.NO_SUCH ?? 'no'} litres`);"),
      ':2 may be this one in another run',
    ],
    ['test/s.js', suite("() => step(['a tank with', n, 'litres'].join(' '));"), ':2 is computed'],
    [
      'test/s.js',
      suite('const run = (text) => step(text);\n(n) => run(`a tank with ${n} litres`);'),
      ':3 may be run',
    ],
    ['other/s.js', "given('login'); step('a tank with ' + n + ' litres' +", ' has a syntax error'],
    [
      'test/s.js',
      suite("const text = 'a tank with 1 litres';\nif (process.env.NO_SUCH) given(text);"),
      ':2 may be run',
    ],
    ['other/h.js', "module.exports = (api) => api.step('a tank with 9 litres');", ':1 has its text'],
    ['other/h.js', "module.exports = () => when('a tank with 9 litres');", ':1 has its text'],
    ['other/h.js', 'module.exports = (api, n) => api.step(`a tank with ${n} litres`);', ':1 has its text'],
    ['other/h.js', "module.exports = ({ step: run }) => run('a tank with 9 litres');", ':1 has its text'],
    ['other/h.js', "module.exports = (api) => api.runScript('Given a tank with 9 litres');", ':1 may be run'],
    [
      'other/h.js',
      'module.exports = (chain, n) => chain.and(`a tank with ${n} litres`);',
      ':1 may be this one',
    ],
    ['.e2e/s.txt', 'Given a tank with 9 litres', ':1 uses it'],
    ['b.feature', outline('a tank with <n> litres', 'Examples:\n| n |\n# | 2 |\n'), ':3 has no row'],
    ['b.feature', outline('a tank with 2 <unit>', '# Examples:\n'), ':3 has no row'],
  ];
  for (const [file, text, reason] of HIDDEN) {
    it(`is refused if ${file} has ${JSON.stringify(text)}`, () => {
      expect(renameTank({ [file]: text })).to.include(file + reason);
    });
  }

  const SHARED = "const all = { login() {} };\nrequire('fredastaire').addSteps(all);\n";
  const EXPORTED = `${SHARED}module.exports = all;`;
  const TAKEN: [string, Record<string, string>][] = [
    ...['{ login() {} }', 'all', "'login', () => {}"].map((steps): [string, Record<string, string>] => [
      'test/s.js:1',
      {
        'test/s.js': "const { login } = require('../steps.js');",
        'steps.js': `const all = { login() {} };\nmodule.exports = require('fredastaire').addSteps(${steps});`,
      },
    ]),
    ['steps.js:3', { 'steps.js': `${SHARED}const { login } = all;` }],
    [
      'other/types.ts:1',
      { 'other/types.ts': "declare module 'fredastaire' { interface Steps { login: F } }" },
    ],
    ['steps.js:3', { 'steps.js': `${SHARED}function run({ login }) {}\nrun(all);` }],
    ['test/s.js:1', { 'steps.js': EXPORTED, 'test/s.js': "const { login } = require('../steps.js');" }],
    ['other/h.js:1', { 'steps.js': EXPORTED, 'other/h.js': "require('../steps.js')?.login();" }],
    ['other/h.js:1', { 'steps.js': EXPORTED, 'other/h.js': "stub(require('../steps.js'), 'login');" }],
    ['test/s.js:1', { 'test/s.js': "() => { const { login: run } = require('fredastaire').getSteps(); };" }],
  ];
  for (const [place, files] of TAKEN) {
    it(`is refused if code takes the name, as in ${JSON.stringify(Object.values(files).at(-1))}`, () => {
      expect(renameLogin(files)).to.include(`${place} has its name too`);
    });
  }

  it('minds no key of another object, if only addSteps gets the definitions', () => {
    const edited = renameLogin({
      'steps.js': `const { login } = { login: 1 };\n${SHARED}(page) => page.login();`,
      'other/app.js': "const { login } = api; api.login('login');",
    });
    expect(edited).to.have.members(['steps.js', 'test/a.feature']);
  });

  it('edits an exported definition whose name no other code has', () => {
    const edited = renameLogin({ 'steps.js': EXPORTED, 'test/s.js': suite("given('login');") });
    expect(edited).to.have.members(['steps.js', 'test/a.feature', 'test/s.js']);
  });

  it('minds no computed text, helper or empty outline that is about something else', () => {
    const edited = renameTank({
      'test/s.js': suite(
        "given(`a ${'pump'}`);\ngiven(`a ${1}`);\nif (process.env.NO_SUCH) given(`a valve of ${1} mm`);",
      ),
      'other/app.js':
        "machine.step('forward'); query.and('a' + litres); console.log('a tank with 1 litres');",
      'b.feature': outline('a valve of <n> mm', 'Examples:\n| n |\n'),
    });
    expect(edited).to.have.members(['steps.js', 'test/a.feature']);
  });
});
