import { expect } from 'chai';
import { commandFor } from '../../src/inspect/editing/runner';
import { CucumberProject } from '../cucumber/compare';
import { Project } from '../support/project';
import { definitionOf, place, useServers } from './support';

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

  const FEATURE = 'Feature: Oven\nScenario: Warm\n  Given a cold oven\n  And a tray\n';
  const COMMON_JS = "\nrequire('@cucumber/cucumber').Given('a cold oven', () => {});";
  const scripts = (all: object, more = {}) => JSON.stringify({ scripts: all, ...more });

  /** The first step leads to the file, and only the second is marked. */
  async function expectServed(files: Record<string, string>, stepFile: string, args: string[] = []) {
    const feature = Object.keys(files).find((name) => name.endsWith('.feature'));
    const project = new Project(files);
    const client = await start(project, { args });
    client.type(feature);
    const found = await client.diagnostics(feature);
    expect(found.map(({ message }) => message.split('\n')[0])).to.deep.equal(['Undefined step "a tray"']);
    expect(await definitionOf(client, feature, 'a cold')).to.equal(`${stepFile}:2`);
    return project;
  }

  it('needs no configuration, no script and no mention in package.json', () =>
    expectServed(
      { 'features/a.feature': FEATURE, 'features/oven/steps.js': COMMON_JS },
      'features/oven/steps.js',
    ));

  it("takes the script's arguments, variables and loader, and neither runs it nor writes its reports", async () => {
    const test =
      'touch ran && cross-env OVEN="a cold oven" NODE_OPTIONS="--inspect-brk=0" tsx node_modules/.bin/cucumber-js specs ' +
      "--require 'glue/**/*.ts' --format json:report.json --tags $NOT_SET > log.txt";
    const project = await expectServed(
      {
        'package.json': scripts({ test }),
        'specs/a.feature': FEATURE,
        'glue/oven.ts':
          "import { Given } from '@cucumber/cucumber';\nGiven(process.env.OVEN as string, () => {});",
      },
      'glue/oven.ts',
    );
    expect(['ran', 'report.json', 'log.txt'].filter((name) => project.has(name))).to.deep.equal([]);
  });

  it('takes a folder for no package if the script uses the configuration there', async () => {
    const files = { 'e2e/specs/a.feature': FEATURE, 'e2e/glue.js': COMMON_JS };
    const forms = {
      'cucumber-js -c e2e/cucumber.json': '{ "default": { "require": ["e2e/glue.js"] } }',
      'cd e2e && fredastaire cucumber --workers 2 -p ci': '{ "ci": { "require": ["glue.js"] } }',
    };
    for (const [test, configuration] of Object.entries(forms)) {
      await expectServed(
        { ...files, 'package.json': scripts({ test }), 'e2e/cucumber.json': configuration },
        'e2e/glue.js',
      );
    }
  });

  it("takes cucumber-js's flags, each in place of that flag of the script", async () => {
    const files = { 'specs/a.feature': FEATURE, 'api.js': `${COMMON_JS} needed;` };
    await expectServed(
      {
        ...files,
        'package.json': scripts({ test: 'cucumber-js -r first.js -p ui' }),
        'cucumber.json': '{ "ui": { "import": ["ui.js"] }, "api": { "import": ["api.js"] } }',
        'first.js': 'globalThis.needed = true;',
        'ui.js': "require('@cucumber/cucumber').Given('a tray', () => {});",
      },
      'api.js',
      ['-p', 'api', '--tags', '@hot', '--no-strict'],
    );
    await expectServed({ ...files, 'api.js': COMMON_JS }, 'api.js', ['--import=api.js', 'specs']);
    const { code, stderr } = await new Project().cli(['lsp', '--profil', 'api']);
    expect([code, stderr.split('\n')[0]]).to.deep.equal([2, "fredastaire: Unknown option '--profil'."]);
  });

  it('says once that it found no steps, and marks none as undefined until it has some', async () => {
    const project = new CucumberProject({
      'package.json': scripts({ test: 'cucumber-js' }),
      'features/a.feature': FEATURE,
      'features/b.feature': `${FEATURE}nonsense`,
      'features/steps.js': "require('@cucumber/cucumber');",
    });
    const client = await start(project);
    for (const name of ['features/a.feature', 'features/b.feature']) client.type(name);
    expect(await client.diagnostics('features/a.feature')).to.deep.equal([]);
    const codes = (await client.diagnostics('features/b.feature')).map(({ code }) => code);
    expect(codes).to.deep.equal(['ERR_FREDASTAIRE_INVALID_FEATURE']);
    client.type('features/b.feature', FEATURE);
    expect(await client.diagnostics('features/b.feature')).to.deep.equal([]);

    client.save('features/steps.js', COMMON_JS);
    await client.diagnostics('features/a.feature', (found) => found.length === 1);
    expect(client.shown).to.have.length(1);
    expect(client.shown[0]).to.include(`no step definitions in ${project.dir}`).and.include('--import');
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
    [
      'cucumber',
      { 'package.json': '{ "scripts": { "e2e": "cucumber-js specs" } }', '.mocharc.yml': 'ui: fredastaire' },
    ],
    ['cucumber', { 'features/support/a.js': "require('@cucumber/cucumber');" }],
    [undefined, { 'features/cart/a.js': '' }],
    [undefined, { '.mocharc.yml': 'ui: bdd' }],
  ];
  for (const [command, files] of FOLDERS) {
    it(`takes ${JSON.stringify(files)} for a project of ${command ?? 'neither'}`, () => {
      expect(commandFor(new Project(files).dir)).to.equal(command);
    });
  }
});
