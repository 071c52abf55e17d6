import path from 'node:path';
import { expect } from 'chai';
import { planLoad } from '../../src/inspect/editing/load-plan';
import { Project } from '../support/project';

type Expected = { args?: string; node?: string; variables?: object; folder?: string };

const TSX = { NODE_OPTIONS: '--import tsx' };

/** A string is the script `test`. With nothing expected, no script runs cucumber-js. */
// prettier-ignore
const SCRIPTS: [string | Record<string, string>, Expected?][] = [
  ['cross-env NODE_OPTIONS="--import tsx" cucumber-js -p x', { args: '--profile x', variables: TSX }],
  ["export NODE_OPTIONS='--import tsx'; cucumber-js", { variables: TSX }],
  ['set NODE_OPTIONS=--import tsx&& cucumber-js', { variables: TSX }],
  ['ONLY=here tsc && cucumber-js || true', {}],
  ['export DIR=glue && cucumber-js -r $DIR -p ${NOT_SET:-ci}', { args: '--require glue --profile ci', variables: { DIR: 'glue' } }],
  ['node --inspect-brk --loader ts-node/esm --experimental-vm-modules node_modules/.bin/cucumber-js', { node: '--loader ts-node/esm --experimental-vm-modules' }],
  ['node -r dotenv/config ./node_modules/@cucumber/cucumber/bin/cucumber-js -r a.js', { node: '-r dotenv/config', args: '--require a.js' }],
  ['npx tsx --tsconfig e2e.json node_modules/@cucumber/cucumber/bin/cucumber.js', { node: '--import=tsx', variables: { TSX_TSCONFIG_PATH: 'e2e.json' } }],
  ['ts-node -T node_modules/.bin/cucumber-js', { node: '--require=ts-node/register', variables: { TS_NODE_TRANSPILE_ONLY: 'true' } }],
  ["npx cucumber-js --require-module ts-node/register --require 'steps/**/*.ts' specs/*.feature", { args: '--require-module ts-node/register --require steps/**/*.ts specs/*.feature' }],
  ['npx -p @cucumber/cucumber cucumber-js -pci', { args: '--profile ci' }],
  ['nyc -r lcov xvfb-run -a pnpm exec cucumber-js --import=a.js', { args: '--import a.js' }],
  ['dotenv -e test.env -e missing.env -- cucumber-js', { node: '--env-file=test.env' }],
  ['fredastaire cucumber --workers 2 --report out.html --failed specs', { args: 'specs' }],
  ['cucumber-js -f json:$(date +%s).json specs 2>&1 | tee log # all', { args: '--format json:.json specs' }],
  ['cucumber-js --retry 2 > log', { args: '--retry 2' }],
  ['cucumber-js @rerun.txt --parallel $NOT_SET -r a.js --tags', { args: '--require a.js' }],
  ['concurrently "npm start" "wait-on tcp:3000 && cucumber-js -p ui"', { args: '--profile ui' }],
  ['(cd e2e && cucumber-js)', { folder: 'e2e' }],
  [{ smoke: 'cucumber-js -p smoke', test: 'cucumber-js -p all' }, { args: '--profile all' }],
  [{ test: 'mocha', api: 'cucumber-js -p api', ui: 'cucumber-js -p ui' }, { args: '--profile api' }],
  [{ bdd: 'cucumber-js -r a.js', test: 'npm run lint && NODE_OPTIONS="--import tsx" npm run -s bdd -- -p ci' }, { args: '--require a.js --profile ci', variables: TSX }],
  [{ bdd: 'cucumber-js', test: 'yarn bdd -p ci' }, { args: '--profile ci' }],
  [{ test: 'npm run again', again: 'npm test' }],
  ['cd inner && cucumber-js'],
  ['echo "use cucumber-js" && eslint cucumber.js && npm install @cucumber/cucumber && fredastaire test'],
  ['cucumber-js ${'],
];

describe("a package's scripts", () => {
  for (const [written, expected] of SCRIPTS) {
    it(`${expected ? 'give the way to load it' : 'run no cucumber-js'}: ${JSON.stringify(written)}`, () => {
      const scripts = typeof written === 'string' ? { test: written } : written;
      const { dir } = new Project({
        'package.json': JSON.stringify({ scripts }),
        'inner/package.json': '{}',
        'test.env': '',
      });
      const { launch, request } = planLoad(dir, { specs: [], flags: {} });
      const found = request.command === 'cucumber' && {
        args: request.args.join(' '),
        node: launch.nodeFlags.join(' '),
        variables: launch.variables,
        folder: path.relative(dir, launch.folder),
      };
      expect(found).to.deep.equal(
        expected ? { args: '', node: '', variables: {}, folder: '', ...expected } : false,
      );
    });
  }
});
