// Every flag, key and form of configuration, under `fredastaire cucumber` and under each version of cucumber-js.
import assert from 'node:assert/strict';
import path from 'node:path';
import { repository } from '../support/project';
import { CASES } from './cases';
import {
  assertAlike,
  CucumberProject,
  LOCKED,
  MESSAGES,
  runBoth,
  steadyText,
  type Files,
  type Run,
} from './compare';
import { cucumberJs } from './installs';
import { kitSuite, kitSamples } from './kit-steps';
import { randomSuite } from './random-suite';
import { FORMATS, SHOP, theirSteps } from './shop';
import type { Suite } from './support';

const VERSIONS = { 11: () => cucumberJs('11.3.0'), 12: () => LOCKED, 13: () => cucumberJs('13.3.0') };

/** Each has a rule or a message of its own, between those of the versions above. */
const EARLY_VERSIONS = ['11.0.0', '12.2.0', '13.0.0'];

/** The suites of other tests take turns on the versions. With `EVERY_VERSION=1`, each runs on all three. */
const takesTurn = (at: number, major: number) => Boolean(process.env.EVERY_VERSION) || at % 3 === major % 3;

const PLUGIN = `module.exports = { type: 'plugin', coordinator({ on, transform, options }) {
  const say = (text) => require('fs').appendFileSync('said.txt', text + '\\n');
  transform('pickles:filter', (all) => all.filter(({ pickle }) => pickle.name !== options.without));
  transform('pickles:order', (all) => [all.at(-1), ...all.slice(0, -1)]);
  on('message', (envelope) => say(Object.keys(envelope)));
  return () => say('cleaned up');
} };`;

const FORMATTER = `const { Formatter } = require('@cucumber/cucumber');
module.exports = class extends Formatter {
  constructor(options) {
    super(options);
    const say = (text) => require('fs').appendFileSync('said.txt', text + '\\n');
    const library = options.supportCodeLibrary;
    library.World = class extends library.World { constructor(given) { super(given); this.parameters.by = 'formatter'; } };
    library.beforeTestCaseHookDefinitions.pop();
    options.eventBroadcaster.on('envelope', (envelope) => say(Object.keys(envelope) + ' ' + options.parsedArgvOptions.word));
  }
  async finished() { await new Promise((go) => setTimeout(go, 20)); this.log('done'); await super.finished(); }
};`;

const FRENCH = 'Fonctionnalité: Panier\n  Scénario: un\n    Soit a blue basket\n';
const hooks = (body: string) => ({ 'features/support/z.js': theirSteps(body) });
const KEYS = { tags: '@good or @flaky', retry: 1, order: 'random:3', worldParameters: { shop: 'north' } };

type Trial = { args?: string[]; files?: Files; env?: Run['env']; from?: number; code: number | number[] };

/** `code` is what cucumber-js exits with, by version where that differs. So no row can agree by failing to start. */
const TRIALS: Record<string, Trial> = {
  'the built-in formatters': { args: FORMATS, code: 1 },
  '--dry-run': {
    args: ['-d', ...FORMATS, '-f', 'usage:out/usage.txt', '-f', 'usage-json:out/usage.json'],
    code: 0,
  },
  '--fail-fast': { args: ['--fail-fast', ...FORMATS], code: 1 },
  '--tags, --name, --no-strict and --world-parameters': {
    args: [
      '-t',
      '@good or @pending',
      '-t',
      'not @db',
      '--name',
      'ing',
      '--name',
      '^l',
      '--no-strict',
      '--world-parameters',
      '{"a":{"b":1}}',
      '--world-parameters',
      '{"a":{"c":2}}',
    ],
    code: 0,
  },
  '--strict over a file that says otherwise': {
    args: ['--strict', '-t', '@pending', '--backtrace'],
    files: { 'cucumber.json': '{ "default": { "strict": false } }' },
    code: 1,
  },
  '--retry and --retry-tag-filter': {
    args: ['--retry', '2', '--retry-tag-filter', '@flaky', ...FORMATS],
    code: 1,
  },
  '--order random': { args: ['--order', 'random:7'], code: 1 },
  '--shard': { args: ['--shard', '2/2'], from: 12, code: 1 },
  'lines and @rerun.txt': {
    args: ['features/trouble.feature:22', '@rerun.txt'],
    files: { '@rerun.txt': 'features/basket.feature:9:24\n' },
    code: 0,
  },
  'an empty @rerun.txt': { args: ['@rerun.txt', ...FORMATS], files: { '@rerun.txt': '' }, code: 0 },
  '--language, --require and --require-module': {
    args: [
      'fr',
      '--language',
      'fr',
      '--require-module',
      'node:os',
      '-r',
      'first.js',
      '-r',
      'features/support',
    ],
    files: {
      'fr/a.feature': FRENCH,
      'first.js': theirSteps("Before(() => say('first', process.argv.slice(2, 4)));"),
    },
    code: 0,
  },
  '--import and --loader': {
    args: ['-t', '@db', '-l', './loader.mjs', '-i', 'more.mjs', '-i', 'features/support/*.js'],
    files: {
      'loader.mjs': `export async function load(url, context, next) {
        const loaded = await next(url, context);
        return url.endsWith('more.mjs') ? { ...loaded, source: String(loaded.source).replace('WORD', 'loaded') } : loaded;
      }`,
      'more.mjs':
        "import { Before } from '@cucumber/cucumber'; await null; Before(function () { this.parameters.by = 'WORD'; });",
    },
    code: 0,
  },
  '--exit': { args: ['--exit', '-t', '@db'], files: hooks('setInterval(() => {}, 1000);'), code: 0 },
  '--plugin and --plugin-options': {
    args: ['--plugin', './plugin.js', '--plugin-options', '{"without":"failing"}'],
    files: { 'plugin.js': PLUGIN },
    from: 12,
    code: 1,
  },
  'a formatter that changes the library, and --format-options': {
    args: [
      '-f',
      './formatter.js:out/own.txt',
      '--format-options',
      '{"word":"w","snippetInterface":"callback"}',
    ],
    files: { 'formatter.js': FORMATTER },
    code: 1,
  },
  'a feature that cannot be parsed': {
    files: { 'features/bad.feature': 'Feature: a\nScenario: b\nGiven c\nnonsense' },
    code: 1,
  },
  'cucumber.js with profiles': {
    args: ['-p', 'one', '-p', 'two'],
    files: {
      'cucumber.js': `module.exports = { default: '--dry-run', one: '--tags @good', two: ${JSON.stringify(KEYS)} };`,
    },
    code: 0,
  },
  'cucumber.cjs with the keys for files': {
    files: {
      'cucumber.cjs': `module.exports = { default: { paths: ['fr'], language: 'fr', require: ['features/support/*.js'], requireModule: ['node:os'],
        name: ['un'], format: [['json', 'out/a.json']], formatOptions: {}, backtrace: true, forceExit: true, failFast: true, parallel: 0 } };`,
      'fr/a.feature': FRENCH,
    },
    code: 0,
  },
  'cucumber.mjs': { files: { 'cucumber.mjs': `export default ${JSON.stringify(KEYS)};` }, code: 0 },
  'cucumber.yaml': {
    files: { 'cucumber.yaml': 'default:\n  dryRun: true\n  import:\n    - features/support/*.js\n' },
    code: 0,
  },
  '--config with a .yml': {
    args: ['-c', 'config/e2e.yml'],
    files: { 'config/e2e.yml': 'default:\n  tags: "@flaky"\n  retry: 1\n  retryTagFilter: "@flaky"\n' },
    code: 0,
  },
  '--config with TypeScript': {
    args: ['-c', 'cucumber.mts'],
    files: {
      'cucumber.mts':
        "const tags: string = '@db'; export default { tags, shard: '1/1', plugin: [], pluginOptions: {} };",
    },
    from: 13,
    code: 0,
  },
};

const RUN_HOOKS: Record<string, Files> = {
  BeforeAll: hooks(
    "BeforeAll(() => { throw new Error('no database'); }); BeforeAll(() => say('third')); setInterval(() => {}, 1000);",
  ),
  AfterAll: hooks("AfterAll(() => { throw new Error('no database'); });"),
};

function runOf({ steps, feature, retries = 0, parameters = {} }: Suite, title: string): Run {
  const features = typeof feature === 'string' ? { 'a.feature': `Feature: a${feature}` } : feature;
  const files = Object.fromEntries(
    Object.entries(features).map(([name, text]) => [`features/${name}`, text]),
  );
  const args = [
    '-r',
    'steps.js',
    '--retry',
    String(retries),
    '--world-parameters',
    JSON.stringify(parameters),
  ];
  // cucumber-js 11 and 12 lose an uneven part of their messages when a hook of the run fails.
  const formats =
    /All\(.*throw/.test(steps) || /global-hooks-/.test(title) ? ['-f', 'json:out/report.json'] : MESSAGES;
  // Its default formatter throws on some of these suites, so another has standard output.
  return { files: { ...files, 'steps.js': theirSteps(steps) }, args: [...args, ...formats, '-f', 'rerun'] };
}

for (const [name, tools] of Object.entries(VERSIONS)) {
  const major = Number(name);
  describe(`fredastaire cucumber beside cucumber-js ${major}`, () => {
    for (const [title, { args = [], files, env, from = 11, code }] of Object.entries(TRIALS)) {
      if (major < from) continue;
      it(title, async () => {
        const all = args.includes(MESSAGES[1]) ? args : [...args, ...MESSAGES];
        const { theirs } = await assertAlike({ files: { ...SHOP, ...files }, args: all, env }, tools());
        assert.equal(theirs.code, code, theirs.out);
        assert.ok(theirs.written['messages.ndjson'].length > 1);
      });
    }

    for (const [kind, files] of Object.entries(RUN_HOOKS)) {
      it(`a ${kind} that fails`, async () => {
        const formats = major >= 13 ? [...FORMATS, '--exit'] : ['-f', 'json:out/report.json'];
        const { ours } = await assertAlike(
          { files: { ...SHOP, ...files }, args: ['-t', '@db', ...formats] },
          tools(),
        );
        assert.equal(ours.code, 1);
        assert.match(ours.out, /no database/);
      });
    }

    it('--parallel', async () => {
      const steps = `
        if (process.env.CUCUMBER_PARALLEL) assert.match(process.env.CUCUMBER_WORKER_ID + process.env.CUCUMBER_TOTAL_WORKERS, /^[01]2$/);
        const { setParallelCanAssign, HookTarget } = require('@cucumber/cucumber');
        setParallelCanAssign((pickle, running) => running.length === 0);
        Before(() => say('in a worker', process.env.CUCUMBER_PARALLEL));
        if (HookTarget) for (const hook of [BeforeAll, AfterAll]) hook({ on: HookTarget.COORDINATOR }, () => say('coordinator', process.env.CUCUMBER_PARALLEL));`;
      const args = ['--parallel', '2', '--retry', '1', '-f', 'json:out/a.json', '-f', 'rerun:out/@rerun.txt'];
      const { ours, theirs } = await runBoth({ files: { ...SHOP, ...hooks(steps) }, args }, tools());
      // How many workers get a scenario, and so run these hooks, is a matter of chance.
      const calls = ({ said }) => said.filter((line) => !/^(BeforeAll|AfterAll)/.test(line));
      assert.deepEqual([ours.code, calls(ours), ours.written], [1, calls(theirs), theirs.written]);
      assert.equal(calls(ours).at(-1) === 'coordinator undefined', major >= 13);
    });

    it('--parallel 1, message by message', async () => {
      const { theirs } = await assertAlike(
        { files: SHOP, args: ['--parallel', '1', '-f', 'junit:out/a.xml', ...(major >= 13 ? [] : MESSAGES)] },
        tools(),
      );
      assert.match(theirs.written['a.xml'], /tests="11"/);
    });

    it('a formatter on standard output', async () => {
      const { ours, theirs } = await assertAlike({ files: SHOP, args: ['--format', 'progress'] }, tools());
      assert.match(theirs.stdout, /11 scenarios/);
      assert.equal(steadyText(ours.stdout), steadyText(theirs.stdout));
    });

    for (const args of [['--i18n-keywords', 'fr'], ['--nonsense']]) {
      it(args[0], async () => {
        const { ours, theirs } = await assertAlike({ files: SHOP, args }, tools());
        assert.equal(ours.out, theirs.out);
      });
    }

    const suites: [string, () => Suite][] = [
      ...Object.entries(CASES).map(([title, suite]): [string, () => Suite] => [
        `the case of ${title}`,
        () => suite,
      ]),
      ...[1, 2, 3, 4, 5, 6].map((seed): [string, () => Suite] => [
        `the random suite ${seed}`,
        () => randomSuite(seed),
      ]),
      ...kitSamples().map((sample): [string, () => Suite] => [`the kit's ${sample}`, () => kitSuite(sample)]),
    ];
    for (const [title, suite] of suites.filter((_, at) => takesTurn(at, major))) {
      it(title, async () => void (await assertAlike(runOf(suite(), title), tools())));
    }
  });
}

describe('a cucumber-js project', () => {
  it('can be loaded without being run', async () => {
    const source = (name: string) => JSON.stringify(path.join(repository, name));
    const project = new CucumberProject({
      ...SHOP,
      'cucumber.json': '{ "ci": { "tags": "@db", "language": "fr", "format": ["json:out/a.json"] } }',
      'load.js': `require(${source('src/cucumber/borrowed/inspect')}).loadCucumberProject(['-p', 'ci']).then((found) => {
        const [{ definition }] = require(${source('steps/matching/lookup')}).findMatches('a red basket');
        console.log(found.features.length, found.support.length, found.language, definition.site.line);
      });`,
    });
    const { out } = await project.node(['--require', require.resolve('tsx/cjs'), 'load.js']);
    assert.deepEqual([out, project.said(), project.written()], ['2 1 fr 10\n', [], {}]);
  });

  it('is listed whole through a pipe, however long the list', async () => {
    const scenarios = Array.from(
      { length: 3000 },
      (_, at) => `Scenario: ${'long '.repeat(50)}${at}\nGiven a`,
    );
    const project = new CucumberProject({ 'features/a.feature': `Feature: a\n${scenarios.join('\n')}` });
    assert.equal(JSON.parse((await project.ours(['--list', '--json'])).stdout).length, 3000);
  });
});

describe('fredastaire cucumber beside other versions', () => {
  it('refuses the workerOptions of 13 by name', async () => {
    const config =
      '{ "default": { "parallel": 2, "workerOptions": { "resourceLimits": { "stackSizeMb": 8 } } } }';
    const { code, stderr } = await new CucumberProject(
      { ...SHOP, 'cucumber.json': config },
      VERSIONS[13](),
    ).ours();
    assert.deepEqual([code, stderr.includes('"workerOptions" is not supported')], [2, true]);
  });

  for (const version of EARLY_VERSIONS) {
    it(`agrees with ${version}`, async () => {
      // The Messages of 11.0 give the run no id, and ours do.
      const formats =
        version === '11.0.0' ? ['-f', 'json:out/a.json', '-f', 'summary:out/summary.txt'] : FORMATS;
      const { theirs } = await assertAlike(
        { files: SHOP, args: ['--retry', '1', ...formats] },
        cucumberJs(version),
      );
      assert.match(theirs.written['summary.txt'], /11 scenarios/);
    });
  }
});
