// One small project for each loader. The command and the language server are both tried on them.
import type { Files, Run } from './compare';

const FEATURE = 'Feature: Crew\n  Scenario: good\n    Given 2 aboard\n  Scenario: bad\n    Given 9 aboard\n';
const config = (keys: object) => JSON.stringify({ default: keys });

const TYPED = `import assert from 'node:assert';
import { appendFileSync } from 'node:fs';
import { Given } from '@cucumber/cucumber';
import { seats } from '../seats.js';
Given('{int} aboard', async function (count: number) {
  appendFileSync('said.txt', count + ' of ' + seats.length + '\\n');
  assert.ok(count <= seats.length, 'full');
});`;

const typed = (more: Files, steps = TYPED) => ({
  'features/a.feature': FEATURE,
  'features/steps.ts': steps,
  'seats.ts': 'export const seats: number[] = [1, 2, 3];',
  ...more,
});

const tsconfig = (options: object) =>
  JSON.stringify({
    compilerOptions: { target: 'es2022', esModuleInterop: true, skipLibCheck: true, ...options },
    'ts-node': { transpileOnly: true },
  });

const MODULE = { 'package.json': '{ "type": "module" }' };
const COMMON_JS = TYPED.replace('seats.js', 'seats');
const DECORATORS = { module: 'commonjs', experimentalDecorators: true, emitDecoratorMetadata: true };

export const LOADERS: Record<string, Run> = {
  'ts-node with decorator metadata, although tsx is installed too': {
    files: typed(
      {
        'tsconfig.json': tsconfig(DECORATORS),
        'cucumber.json': config({ requireModule: ['ts-node/register'], require: ['features/*.ts'] }),
      },
      `${COMMON_JS}
      (Reflect as any).metadata = (_key: string, types: unknown[]) => () => void seats.push(...types.map(() => 4));
      const injected = (_: unknown) => {};
      @injected class Pilot { constructor(name: string) {} }
      assert.equal(seats.length, 4);`,
    ),
  },
  "ts-node's loader for ES modules": {
    files: typed({
      ...MODULE,
      'tsconfig.json': tsconfig({ module: 'nodenext' }),
      'cucumber.json': config({ loader: ['ts-node/esm'], import: ['features/*.ts'] }),
    }),
  },
  'tsx for CommonJS': {
    files: typed(
      { 'cucumber.json': config({ requireModule: ['tsx/cjs'], require: ['features/*.ts'] }) },
      COMMON_JS,
    ),
  },
  'tsx from NODE_OPTIONS, with one copy of each ES module': {
    files: typed(
      { ...MODULE, 'cucumber.json': config({ import: ['features/*.ts'] }) },
      `${TYPED}
      assert.equal((await import('../seats.js')).seats, seats);
      assert.equal(typeof import.meta.dirname, 'string');`,
    ),
    env: { NODE_OPTIONS: '--import tsx' },
  },
  Babel: {
    files: {
      'features/a.feature': FEATURE,
      'features/steps.js': COMMON_JS.replace(': number', ''),
      'seats.js': 'export const seats = [1, 2, 3];',
      '.babelrc': '{ "presets": [["@babel/preset-env", { "targets": { "node": "12" } }]] }',
      'cucumber.json': config({ requireModule: ['@babel/register'], require: ['features/*.js'] }),
    },
    env: { BABEL_DISABLE_CACHE: '1' },
  },
  'plain ES modules, with no configuration': {
    files: {
      ...MODULE,
      'features/a.feature': FEATURE,
      'features/steps.js': TYPED.replace(': number', ''),
      'seats.js': 'export const seats = await Promise.resolve([1, 2, 3]);',
    },
  },
  'cucumber-tsflow': {
    files: typed(
      {
        'tsconfig.json': tsconfig(DECORATORS),
        'cucumber.json': config({ requireModule: ['ts-node/register'], require: ['features/*.ts'] }),
      },
      `import assert from 'node:assert';
      import { appendFileSync } from 'node:fs';
      import { after, before, binding, CucumberLog, given, ScenarioInfo } from 'cucumber-tsflow';
      class Cabin { seats = 0; dispose() { appendFileSync('said.txt', 'disposed\\n'); } }
      @binding([Cabin, ScenarioInfo, CucumberLog])
      class Steps {
        constructor(private cabin: Cabin, private info: ScenarioInfo, private log: CucumberLog) {}
        @before() fit() { this.cabin.seats += 3; }
        @given('{int} aboard') board(count: number) { this.log.log('boarding'); assert.ok(count <= this.cabin.seats, 'full'); }
        @after() leave() { appendFileSync('said.txt', this.info.scenarioTitle + this.cabin.seats + '\\n'); }
      }
      export = Steps;`,
    ),
  },
};
