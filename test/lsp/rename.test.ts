import { expect } from 'chai';
import { Project } from '../support/project';
import { useServers } from './support';

describe('a rename by the language server', () => {
  const start = useServers();
  const FEATURE = 'Feature: F\nScenario: S\nGiven 2 tanks\n';

  it('edits a feature in a skipped folder only if the run names it', async () => {
    const project = new Project({
      '.mocharc.json':
        '{ "ui": "fredastaire", "require": "./steps.js", "spec": ["a.feature", "build/b.feature"] }',
      'steps.js': "require('fredastaire').addSteps({ '{int} tanks': (n) => {} });",
      'a.feature': FEATURE,
      'build/b.feature': FEATURE,
      'build/c.feature': FEATURE,
      'build/d.feature': FEATURE,
    });
    const client = await start(project, { args: ['build/c.feature'] });
    client.type('a.feature');
    const { changes } = await client.ask('rename', 'a.feature', '2 ta', { newName: '{int} barrels' });
    expect(Object.keys(changes).map((uri) => client.nameOf(uri))).to.have.members([
      'steps.js',
      'a.feature',
      'build/b.feature',
      'build/c.feature',
    ]);
  });

  it('is refused if another profile of cucumber-js defines a use', async () => {
    const steps = (name: string) => `require('@cucumber/cucumber').Given(${name}, (n) => {});`;
    const project = new Project({
      'cucumber.json': '{ "default": { "require": ["web/*.js"] }, "api": { "require": ["api/*.js"] } }',
      '.mocharc.json': '{}',
      'web/steps.js': steps("'{int} tank(s)'"),
      'api/steps.js': steps('/^(\\d+) tanks?$/'),
      'features/a.feature': FEATURE,
    });
    const client = await start(project);
    client.type('features/a.feature');
    const answer = await client
      .ask('rename', 'features/a.feature', '2 ta', { newName: '{int} barrel(s)' })
      .catch((error) => error);
    expect(answer.message).to.include('api/steps.js:1 is not loaded');
  });

  /** The names of the edited files, or the reason for the refusal. */
  async function rename(use: string, newName: string, files: Record<string, string>) {
    const project = new Project({
      '.mocharc.json': '{ "ui": "fredastaire", "require": "./steps.js", "recursive": true }',
      'steps.js':
        "require('fredastaire').addSteps({ 'a tank with {int} litres': (n) => {}, 'a {word}': (w) => {}, login() {} });",
      'test/a.feature': `Feature: F\nScenario: S\nGiven ${use}\n`,
      ...files,
    });
    const client = await start(project);
    client.type('test/a.feature');
    return client.ask('rename', 'test/a.feature', 'Given ', { newName }).then(
      ({ changes }) => Object.keys(changes).map((uri) => client.nameOf(uri).replaceAll('\\', '/')),
      (error) => error.message,
    );
  }
  const renameTank = (files) => rename('a tank with 4 litres', 'a tank holds {int} l', files);
  const renameLogin = (files) => rename('login', 'I log in', files);
  const suite = (body: string) => `describe('d', () => {\n${body}\nit('works', () => {});\n});`;
  const outline = (step: string, examples: string) =>
    `Feature: F\nScenario Outline: S\nGiven ${step}\n${examples}`;

  const HIDDEN = [
    ['test/s.js', suite('if (process.env.NO_SUCH) given(`a tank with ${1} litres`);'), ':2 is computed'],
    [
      'test/s.js',
      suite("const text = 'a tank with 1 litres';\nif (process.env.NO_SUCH) given(text);"),
      ':2 may be run',
    ],
    ['test/s.js', suite("given(process.env.NO_SUCH ? 'a tank with 1 litres' : 'login');"), ':2 is computed'],
    ['lib/h.js', "module.exports = (api) => api.step('a tank with 9 litres');", ':1 has its text'],
    ['lib/h.js', "module.exports = () => when('a tank with 9 litres');", ':1 has its text'],
    ['lib/h.js', 'module.exports = (api, n) => api.step(`a tank with ${n} litres`);', ':1 is computed'],
    ['lib/h.js', "module.exports = ({ step: run }) => run('a tank with 9 litres');", ':1 may be run'],
    ['lib/h.js', "module.exports = (api) => api.runScript('Given a tank with 9 litres');", ':1 may be run'],
    ['.e2e/s.txt', 'Given a tank with 9 litres', ':1 uses it'],
    ['b.feature', outline('a tank with <n> litres', 'Examples:\n| n |\n# | 2 |\n'), ':3 has no row'],
    ['b.feature', outline('a tank with 2 <unit>', '# Examples:\n'), ':3 has no row'],
  ];
  for (const [file, text, reason] of HIDDEN) {
    it(`is refused if ${file} has ${JSON.stringify(text)}`, async () => {
      expect(await renameTank({ [file]: text })).to.include(file + reason);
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
    ['steps.js:3', { 'steps.js': `${SHARED}function run({ login }) {}\nrun(all);` }],
    ['test/s.js:1', { 'steps.js': EXPORTED, 'test/s.js': "const { login } = require('../steps.js');" }],
    ['lib/h.js:1', { 'steps.js': EXPORTED, 'lib/h.js': "require('../steps.js')?.login();" }],
    ['lib/h.js:1', { 'steps.js': EXPORTED, 'lib/h.js': "stub(require('../steps.js'), 'login');" }],
    ['test/s.js:1', { 'test/s.js': "() => { const { login: run } = require('fredastaire').getSteps(); };" }],
  ];
  for (const [place, files] of TAKEN) {
    it(`is refused if code takes the name, as in ${JSON.stringify(Object.values(files).at(-1))}`, async () => {
      expect(await renameLogin(files)).to.include(`${place} has its name too`);
    });
  }

  it('minds no key of another object, if only addSteps gets the definitions', async () => {
    const edited = await renameLogin({
      'steps.js': `const { login } = { login: 1 };\n${SHARED}`,
      'lib/app.js': "const { login } = api; api.login('login');",
    });
    expect(edited).to.have.members(['steps.js', 'test/a.feature']);
  });

  it('edits an exported definition whose name no other code has', async () => {
    const edited = await renameLogin({ 'steps.js': EXPORTED, 'test/s.js': suite("given('login');") });
    expect(edited).to.have.members(['steps.js', 'test/a.feature', 'test/s.js']);
  });

  it('minds no computed text, helper or empty outline that is about something else', async () => {
    const edited = await renameTank({
      'test/s.js': suite(
        "given(`a ${'pump'}`);\ngiven(`a ${1}`);\nif (process.env.NO_SUCH) given(`a valve of ${1} mm`);",
      ),
      'lib/app.js': "machine.step('forward'); query.and('a' + litres); console.log('a tank with 1 litres');",
      'b.feature': outline('a valve of <n> mm', 'Examples:\n| n |\n'),
    });
    expect(edited).to.have.members(['steps.js', 'test/a.feature']);
  });

  it('edits files in folders whose names start with a dot, but not those of tools', async () => {
    const feature = 'Feature: F\nScenario: S\nGiven a tank with 1 litres\n';
    const edited = await renameTank({
      '.e2e/b.feature': feature,
      '.e2e/s.js': suite("given('a tank with 1 litres');"),
      '.cache/.old/b.feature': feature,
      'node_modules/.store/b.feature': feature,
    });
    expect(edited).to.have.members(['steps.js', 'test/a.feature', '.e2e/b.feature', '.e2e/s.js']);
  });
});
