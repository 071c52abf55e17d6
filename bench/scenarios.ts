// The same features, under us and under cucumber-js.
import type { Contestant } from './contestant';
import { definitions, DOT, inFiles, mocha, stepFile, textOf } from './projects';

const SCENARIOS = 10_000;
const FLAGS = [...DOT, 'features/*.feature'];

const HOOKS = `
Before(function ({ pickle }) { tally.count++; this.name = pickle.name; });
After(function ({ result }) { if (result.status === Status.PASSED && this.sent) tally.count++; });`;

function features(defined: number, count = SCENARIOS): Record<string, string> {
  const scenario = (at: number): string =>
    [
      `  Scenario: number ${at}`,
      ...['Given', 'And', 'When', 'Then'].map((word, kind) => `    ${word} ${textOf(kind, at, defined)}`),
    ].join('\n');
  if (count === 1) return { 'features/0.feature': `Feature: Shop\n${scenario(0)}` };
  return inFiles(count, (file) => `features/${file}.feature`, 'Feature: Shop\n', scenario);
}

function cucumberSteps(from: string, defined: number): string {
  const steps = definitions(defined).map(([name, fn]) => `Given('${name}', ${fn});`);
  return `const { After, Before, Given, Status } = require('${from}');\n${steps.join('\n')}`;
}

function cucumber(files: Record<string, string>, steps: string, tally: number): Contestant {
  return {
    files: { ...files, 'features/steps.js': steps },
    args: ['node_modules/@cucumber/cucumber/bin/cucumber.js', '--format', 'progress'],
    says: /10000 scenarios \(10000 passed\)/,
    tally,
  };
}

/** Each side has its steps in its own way. */
export function scenarios(defined: number): [Contestant, Contestant] {
  const files = features(defined);
  const tally = 4 * SCENARIOS;
  return [
    mocha({ ...files, 'steps.js': stepFile(defined) }, SCENARIOS, tally, FLAGS),
    cucumber(files, cucumberSteps('@cucumber/cucumber', defined), tally),
  ];
}

/**
 * One project for cucumber-js, with a `Before` and an `After`, and the same arguments under both commands.
 *
 * @param hasFormatter whether both print with cucumber-js's `progress`. Otherwise each prints as it does by default.
 */
export function uneditedProject(
  count: number,
  defined: number,
  hasFormatter: boolean,
): [Contestant, Contestant] {
  const steps = cucumberSteps('@cucumber/cucumber', defined) + HOOKS;
  const files = { ...features(defined, count), 'features/steps.js': steps };
  const flags = hasFormatter ? ['--format', 'progress'] : [];
  const tally = 6 * count;
  const says = new RegExp(`\\n${count} scenarios? \\(${count} passed\\)`);
  return [
    {
      files,
      args: ['node_modules/fredastaire/dist/src/cli/main.js', 'cucumber', ...flags],
      says: hasFormatter ? says : new RegExp(`\\s${count} passing`),
      tally,
    },
    { files, args: ['node_modules/@cucumber/cucumber/bin/cucumber.js', ...flags], says, tally },
  ];
}

/** The step files differ only in their import, and have a `Before` and an `After`. */
export function movedSuite(defined: number): [Contestant, Contestant] {
  const files = features(defined);
  const steps = (from: string): string => cucumberSteps(from, defined) + HOOKS;
  const tally = 6 * SCENARIOS;
  return [
    mocha({ ...files, 'steps.js': steps('fredastaire/cucumber') }, SCENARIOS, tally, FLAGS),
    cucumber(files, steps('@cucumber/cucumber'), tally),
  ];
}

/** Each scenario makes three things that use each other, and cleans them up. */
export function threeFixtures(): [Contestant, Contestant] {
  const make = (value: string): string => `(tally.count++, cleanup(() => void tally.count++), ${value})`;
  const side = (setUp: string, order: string): Contestant => {
    const steps = `${stepFile(200)}
      const { beforeScenario, cleanup, fixture, world } = require('fredastaire');
      ${setUp}
      require('fredastaire').addSteps({ 'an order': async () => ${order}.user.db.name === 'shop' });`;
    const files = Object.entries(features(200)).map(([name, text]) => [
      name,
      text.replace(/Scenario: .*/g, '$&\n    Given an order'),
    ]);
    return mocha({ ...Object.fromEntries(files), 'steps.js': steps }, SCENARIOS, 10 * SCENARIOS, FLAGS);
  };
  return [
    side(
      `const db = fixture(async () => ${make("{ name: 'shop' }")});
      const user = fixture(async () => { const made = { db: await db() }; return ${make('made')}; });
      const order = fixture(async () => { const made = { user: await user() }; return ${make('made')}; });`,
      '(await order())',
    ),
    side(
      `beforeScenario(async () => { world.db = ${make("{ name: 'shop' }")}; });
      beforeScenario(async () => { world.user = ${make('{ db: world.db }')}; });
      beforeScenario(async () => { world.order = ${make('{ user: world.user }')}; });`,
      'world.order',
    ),
  ];
}
