import path from 'node:path';
import { Project, repository } from '../support/project';

export type Suite = {
  /** The body of a step file, which has the whole API in scope, and `say`, `sleep` and `assert`. */
  steps: string;
  /** One feature without its first line, or several by the names of their files. */
  feature: string | Record<string, string>;
  retries?: number;
  parameters?: object;
  parallel?: boolean;
};

/** Each scenario's status by its name, whether the exit code is 0, and what was given to `say`, in order. */
export type Seen = { statuses: Record<string, string>; passed: boolean; said: string[] };

const API =
  'Given, When, Then, defineStep, Before, After, BeforeStep, AfterStep, BeforeAll, AfterAll, World, world, context, ' +
  'setWorldConstructor, setDefaultTimeout, setDefinitionFunctionWrapper, defineParameterType, DataTable, Status';

const HELPERS =
  "const assert = require('node:assert'), sleep = (ms) => new Promise((go) => setTimeout(go, ms));" +
  "const say = (...words) => require('node:fs').appendFileSync('said.txt', require('node:util').formatWithOptions({ breakLength: Infinity, depth: 5 }, ...words) + '\\n');";

/** The names share the first line, so line numbers are as written. */
export function stepFile(body: string, from = 'fredastaire/cucumber') {
  return `const { ${API} } = require('${from}');${HELPERS}${body.replace(/^\n/, '')}`;
}

export function projectOf({ steps, feature }: Suite, from?: string) {
  const features = typeof feature === 'string' ? { 'a.feature': `Feature: a${feature}` } : feature;
  const files = Object.entries(features).map(([name, text]) => [`features/${name}`, text]);
  return new Project({ 'steps.js': stepFile(steps, from), 'said.txt': '', ...Object.fromEntries(files) });
}

export const FEATURES = 'features/*.{feature,md}';

export function saidIn(project: Project) {
  return project.read('said.txt').split('\n').slice(0, -1);
}

export function envelopesIn(project: Project, file: string) {
  return project
    .read(file)
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

export async function underUs(suite: Suite): Promise<Seen> {
  const project = projectOf(suite);
  const args = [FEATURES, '--retries', String(suite.retries ?? 0)];
  if (suite.parallel) args.push('--parallel', '--jobs', '2');
  const env = { FREDASTAIRE_WORLD_PARAMETERS: JSON.stringify(suite.parameters ?? {}) };
  const run = await project.json(args, { env });
  const statuses = {};
  for (const { title } of run.passes) statuses[title] = 'PASSED';
  for (const { title } of run.pending) statuses[title] = 'SKIPPED';
  for (const { title, err } of run.failures.filter((each) => !/^"\w+ all" hook/.test(each.title))) {
    statuses[title] = /_(PENDING|UNDEFINED|AMBIGUOUS)_STEP$/.exec(err.code)?.[1] ?? 'FAILED';
  }
  return { statuses, passed: run.code === 0, said: saidIn(project) };
}

/** cucumber-js's own would lose what it has not yet written when a hook of the run fails. */
const FORMATTER = `module.exports = class extends require('@cucumber/cucumber').Formatter {
  constructor(options) {
    super(options);
    const all = [];
    options.eventBroadcaster.on('envelope', (each) => all.push(each));
    process.on('exit', () => require('fs').writeFileSync('out.ndjson', all.map((each) => JSON.stringify(each)).join('\\n')));
  }
};`;

export async function cucumberMessages(suite: Suite) {
  const project = projectOf(suite, '@cucumber/cucumber').write({ 'formatter.js': FORMATTER });
  const args = [
    '--require',
    'steps.js',
    '--format',
    './formatter.js:unused.txt',
    '--retry',
    String(suite.retries ?? 0),
  ];
  args.push('--world-parameters', JSON.stringify(suite.parameters ?? {}));
  if (suite.parallel) args.push('--parallel', '2');
  const command = path.join(repository, 'node_modules/@cucumber/cucumber/bin/cucumber.js');
  const { code } = await project.node([command, ...args]);
  const envelopes = project.has('out.ndjson') ? envelopesIn(project, 'out.ndjson') : [];
  return { envelopes, passed: code === 0, said: saidIn(project) };
}

export async function underCucumber(suite: Suite): Promise<Seen> {
  const { envelopes, passed, said } = await cucumberMessages(suite);
  const statuses = Object.fromEntries(casesIn(envelopes).map(({ name, steps }) => [name, worst(steps)]));
  return { statuses, passed, said };
}

const ORDER = ['PASSED', 'SKIPPED', 'PENDING', 'UNDEFINED', 'AMBIGUOUS', 'FAILED'];

function worst(steps: { status: string }[]) {
  return ORDER[Math.max(0, ...steps.map(({ status }) => ORDER.indexOf(status)))];
}

/** Each attempt in a stream of Cucumber Messages, with the status and the attachments of each step and hook. */
export function casesIn(envelopes) {
  const all = (kind: string) => envelopes.flatMap((envelope) => envelope[kind] ?? []);
  const byId = (kind: string) => Object.fromEntries(all(kind).map((each) => [each.id, each]));
  const [pickles, testCases] = [byId('pickle'), byId('testCase')];
  return all('testCaseStarted').map(({ id, testCaseId }) => {
    const { pickleId, testSteps } = testCases[testCaseId];
    const pickle = pickles[pickleId];
    const steps = testSteps.map((step) => {
      const isOwn = (each) => each.testCaseStartedId === id && each.testStepId === step.id;
      return {
        text: pickle.steps.find((each) => each.id === step.pickleStepId)?.text ?? 'a hook',
        status: all('testStepFinished').find(isOwn)?.testStepResult.status,
        attachments: all('attachment').filter(isOwn).map(attachmentOf),
      };
    });
    return { name: pickle.name, steps };
  });
}

export function attachmentOf({ mediaType, fileName, body, contentEncoding }) {
  const bytes = Buffer.from(body, contentEncoding === 'BASE64' ? 'base64' : 'utf8');
  return { mediaType, fileName, body: bytes.toString('base64') };
}
