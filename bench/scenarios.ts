// The same features, under us and under cucumber-js.
import type { Contestant } from './contestant';
import { definitions, DOT, inFiles, mocha, stepFile, textOf } from './projects';

const SCENARIOS = 10_000;
const FLAGS = [...DOT, 'features/*.feature'];

const HOOKS = `
Before(function ({ pickle }) { tally.count++; this.name = pickle.name; });
After(function ({ result }) { if (result.status === Status.PASSED && this.sent) tally.count++; });`;

function features(defined: number): Record<string, string> {
  const scenario = (at: number): string =>
    [
      `  Scenario: number ${at}`,
      ...['Given', 'And', 'When', 'Then'].map((word, kind) => `    ${word} ${textOf(kind, at, defined)}`),
    ].join('\n');
  return inFiles(SCENARIOS, (file) => `features/${file}.feature`, 'Feature: Shop\n', scenario);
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
