import { expect } from 'chai';
import { commandFor } from '../../src/inspect/editing/runner';
import { Project } from '../support/project';
import { place, useServers } from './support';

describe('the language server in a cucumber-js project', () => {
  const start = useServers();

  it('has its steps, parameter types and default language', async () => {
    const steps = `const { Given, BeforeAll, defineParameterType } = require('@cucumber/cucumber');
defineParameterType({ name: 'couleur', regexp: /rouge|vert/ });
Given('un feu {couleur}', () => {});
Given(/^(\\d+) voitures?$/, () => {});
BeforeAll(() => require('fs').writeFileSync('ran', ''));`;
    const project = new Project({
      'cucumber.json': '{ "default": { "language": "fr", "paths": ["specs"], "require": ["support/*.js"] } }',
      '.mocharc.json': '{ "require": "no-such-file" }',
      'support/steps.js': steps,
      'specs/a.feature': 'Fonctionnalité: F\nScénario: S\nSoit un feu vert\nEt 2 voitures\nEt un feu bleu\n',
    });
    const client = await start(project);
    client.type('specs/a.feature');
    expect((await client.diagnostics('specs/a.feature')).map(({ range }) => place('', range))).to.deep.equal([
      ':5:3-14',
    ]);
    const [{ uri, range }] = await client.ask('definition', 'specs/a.feature', '2 voit');
    expect(place(client.nameOf(uri), range)).to.equal('support/steps.js:4:6-25');
    expect((await client.ask('documentSymbol', 'specs/a.feature'))[0].name).to.equal('F');

    const { changes } = await client.ask('rename', 'specs/a.feature', 'un feu v', {
      newName: '{couleur} au feu',
    });
    expect(Object.values(changes).map(([{ newText }]) => newText)).to.deep.equal([
      "'{couleur} au feu'",
      'vert au feu',
    ]);

    client.save('support/steps.js', `${steps}\nnoSuchFunction();`);
    const [failure] = await client.diagnostics('support/steps.js', (found) => found[0]?.code === 'load');
    expect([failure.range.start.line, project.has('ran')]).to.deep.equal([5, false]);
  });

  const DEPENDS = '{ "devDependencies": { "@cucumber/cucumber": "12", "fredastaire": "1" } }';
  const FOLDERS: [string | undefined, Record<string, string>][] = [
    ['cucumber', { 'package.json': DEPENDS, 'features/a.feature': '' }],
    ['cucumber', { 'cucumber.js': '', '.mocharc.yml': 'ui: fredastaire' }],
    ['test', { 'cucumber.js': '', '.mocharc.yml': 'ui: fredastaire\nspec: features' }],
    [
      'test',
      { 'cucumber.js': '', 'package.json': '{ "fredastaire": { "worldParameters": {}, "steps": "a.js" } }' },
    ],
    ['test', { 'package.json': DEPENDS, 'features/a.feature': '', '.mocharc.yml': 'ui: fredastaire' }],
    ['test', { 'package.json': DEPENDS }],
    [undefined, { '.mocharc.yml': 'ui: bdd' }],
  ];
  for (const [command, files] of FOLDERS) {
    it(`takes ${JSON.stringify(files)} for a project of ${command ?? 'neither'}`, () => {
      expect(commandFor(new Project(files).dir)).to.equal(command);
    });
  }
});
