// The language server on the forms of project that `fredastaire cucumber` is tested on, with real installs.
import { expect } from 'chai';
import { CucumberProject, type Files, type Tools } from '../cucumber/compare';
import { cucumberJs, withLibraries } from '../cucumber/installs';
import { LOADERS } from '../cucumber/loaders';
import { SHOP } from '../cucumber/shop';
import { definitionOf, useServers } from './support';

const withScript = (files: Files, test: string) => ({
  ...files,
  'package.json': JSON.stringify({ ...JSON.parse(files['package.json'] ?? '{}'), scripts: { test } }),
});

describe('the language server with', () => {
  const start = useServers();

  async function open(files: Files, tools: Tools, feature: string) {
    const project = new CucumberProject(files, tools);
    const client = await start(project, { node: tools.node });
    client.type(feature);
    const marked = (await client.diagnostics(feature)).map(({ message }) => message);
    return { project, client, marked };
  }

  const { files: esm } = LOADERS["ts-node's loader for ES modules"];
  const { files: common } = LOADERS['tsx for CommonJS'];
  const UNCONFIGURED = { 'cucumber.json': '{ "default": {} }', 'tsconfig.json': esm['tsconfig.json'] };
  const BIN = 'node_modules/@cucumber/cucumber/bin/cucumber.js';
  const forms: [string, Files][] = [
    ...Object.entries(LOADERS).map(([name, { files, env = {} }]): [string, Files] => {
      const variables = Object.entries(env).map(([key, value]) => `${key}="${value}"`);
      return [name, variables.length > 0 ? withScript(files, `${variables.join(' ')} cucumber-js`) : files];
    }),
    ...[
      [esm, `node --loader ts-node/esm ${BIN} -i "features/*.ts"`] as const,
      [esm, `tsx ${BIN} -i "features/*.ts"`] as const,
      [common, `ts-node ${BIN} -r "features/*.ts"`] as const,
      [common, "npx cucumber-js --require-module ts-node/register --require 'features/**/*.ts'"] as const,
    ].map(([files, test]): [string, Files] => [test, withScript({ ...files, ...UNCONFIGURED }, test)]),
  ];
  for (const [name, files] of forms) {
    it(name, async () => {
      const stepFile = Object.keys(files).find((each) => each.startsWith('features/steps.'));
      // Compiling takes these lines away, so only a source map gives the right place.
      const types = stepFile.endsWith('.ts') ? 'interface Gone {\n  a: 1;\n}\n\n' : '';
      const text = types + files[stepFile];
      const line = text.split('\n').findIndex((each) => each.includes('{int} aboard')) + 1;
      const { project, client, marked } = await open(
        { ...files, [stepFile]: text },
        withLibraries(),
        'features/a.feature',
      );
      expect([marked, project.said()]).to.deep.equal([[], []]);
      // For a decorator, cucumber-js gives the line of the compiler's helper.
      const expected = new RegExp(`^${stepFile}:${name === 'cucumber-tsflow' ? '\\d+' : line}$`);
      expect(await definitionOf(client, 'features/a.feature', '2 abo')).to.match(expected);
    });
  }

  const KEYS = { require: ['glue/*.js'], format: ['json:out/a.json'] };
  const CONFIGURATIONS: [version: string, file: string, text: string, args: string][] = [
    ['11.3.0', 'cucumber.js', "module.exports = { default: '--dry-run', one: '--require glue' };", '-p one'],
    ['11.3.0', 'cucumber.yaml', 'default:\n  import:\n    - glue/*.js\n', ''],
    ['12.6.0', 'cucumber.cjs', `module.exports = { default: ${JSON.stringify(KEYS)} };`, '--parallel 2'],
    ['12.6.0', 'cucumber.mjs', `export default ${JSON.stringify(KEYS)};`, '--plugin ./none.js'],
    [
      '12.6.0',
      'config/e2e.yml',
      'default:\n  require: [glue]\n  retryTagFilter: "@flaky"\n',
      '-c config/e2e.yml --retry 1',
    ],
    [
      '13.3.0',
      'cucumber.mts',
      `const keys: object = ${JSON.stringify(KEYS)}; export default keys;`,
      '-c cucumber.mts',
    ],
  ];
  for (const [version, file, text, args] of CONFIGURATIONS) {
    it(`${file} and cucumber-js ${version}`, async () => {
      const feature = 'features/basket.feature';
      const files = {
        [file]: text,
        'glue/shop.js': SHOP['features/support/steps.js'],
        [feature]: SHOP[feature],
      };
      const { project, client, marked } = await open(
        withScript(files, `cucumber-js ${args}`),
        cucumberJs(version),
        feature,
      );
      expect([marked, project.said(), project.written()]).to.deep.equal([[], [], {}]);
      expect(await definitionOf(client, feature, 'a red b')).to.equal('glue/shop.js:10');
    });
  }

  for (const version of ['11.3.0', '12.6.0']) {
    it(`the places of ES modules, and the Gherkin, of cucumber-js ${version}`, async () => {
      const stepFile = 'features/thé 100%/steps.mjs';
      const { client, marked } = await open(
        {
          [stepFile]: "import { Given } from '@cucumber/cucumber';\nGiven('{int} cups', () => {});",
          'features/rows.feature':
            'Feature: Tea\nScenario Outline: S\n* <n> cups\nExamples:\n| n |\n| 1 |\n| no |',
          // Later versions have dropped the first word for a feature, and have added the second.
          'features/old.feature': '# language: fa\nوِیژگی: چای\nسناریو: دو\n* 2 cups',
          'features/new.feature': '# language: fa\nقابلیت: چای\nسناریو: دو\n* 2 cups',
        },
        cucumberJs(version),
        'features/old.feature',
      );
      expect(marked).to.deep.equal([]);
      expect(await definitionOf(client, 'features/old.feature', '2 cu')).to.equal(`${stepFile}:2`);
      for (const name of ['features/new.feature', 'features/rows.feature']) client.type(name);
      expect((await client.diagnostics('features/new.feature'))[0].message).to.include("got 'قابلیت: چای'");
      const outlines = ['old', 'new'].map((name) => client.ask('documentSymbol', `features/${name}.feature`));
      expect((await Promise.all(outlines)).map(([{ name }]) => name)).to.deep.equal(['چای', 'دو']);
      expect((await client.diagnostics('features/rows.feature'))[0].message).to.include(
        '"no cups" (example on line 7)',
      );
    });
  }
});
