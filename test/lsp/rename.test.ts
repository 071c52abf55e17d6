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
  const suite = (body: string) => `describe('d', () => {\n${body}\nit('works', () => {});\n});`;

  it('is refused if a helper that no run has loaded may use the step', async () => {
    const refusal = await renameTank({
      'lib/h.js': "module.exports = (api) => api.step('a tank with 9 litres');",
    });
    expect(refusal).to.include('lib/h.js:1 has its text');
  });

  it('is refused if a spec computes the text of a use', async () => {
    const spec = suite("given(['a tank with', 1, 'litres'].join(' '));");
    expect(await renameTank({ 'test/s.js': spec })).to.include('test/s.js:2 is computed');
  });

  it('edits a step that another step calls with a template literal', async () => {
    const helper =
      "const { step } = require('fredastaire');\nexports.fill = (n) => step(`a tank with ${n} litres`);";
    expect(await renameTank({ 'lib/h.js': helper })).to.have.members([
      'steps.js',
      'test/a.feature',
      'lib/h.js',
    ]);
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
