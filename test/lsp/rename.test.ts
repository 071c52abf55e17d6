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
});
