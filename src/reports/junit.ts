import { showPath } from '../../steps/site';
import { showWarning } from '../../steps/warnings';
import { DRY_RUN_NOTICE, isDryRun } from '../record/dry-run';
import { plainText } from '../record/text';
import type { AttemptRecord, ErrorRecord, RunRecord, StepRecord, SuiteRecord } from '../record/types';
import { durationOf, isFlaky, spanOf, verdictOf } from '../record/verdict';
import { allTests, attachmentsIn, outputIn, type PlacedTest } from '../record/walk';
import { groupBy } from '../text/group-by';
import { numberEqual } from '../text/titles';
import { errorText, stepLines } from './words';

type Attributes = Record<string, string | number | undefined>;

/** A `testsuite` for each file. What is wrong with the run itself is an `error`, so that no reader shows green. */
export function toJUnit(record: RunRecord): string {
  const { counts, problems } = verdictOf(record);
  const { start, duration } = spanOf(record);
  const tests = allTests(record.root);
  const reported = new Set<SuiteRecord>();
  const names = uniqueNames(tests);
  const suites = [...groupBy(tests, ({ test }) => test.file)].map(([file, inFile]) =>
    element(
      'testsuite',
      { name: file || record.title, ...totalsOf(inFile), timestamp: timestampOf(inFile, start) },
      [
        ...inFile.map((each) => testCase(record, each, names.get(each), reported)),
        ...warningsOf(record, file),
      ],
    ),
  );
  if (problems.length > 0) suites.push(problemSuite(problems));
  const totals = {
    name: isDryRun(record) ? `${record.title} (dry run)` : record.title,
    tests: tests.length + problems.length,
    failures: counts.failed,
    errors: problems.length,
    skipped: counts.skipped + counts.notRun,
    time: seconds(duration),
  };
  return `<?xml version="1.0" encoding="UTF-8"?>\n${element('testsuites', totals, suites)}\n`;
}

function totalsOf(tests: PlacedTest[]): Attributes {
  const count = (...statuses: string[]): number =>
    tests.filter(({ test }) => statuses.includes(test.status)).length;
  return {
    tests: tests.length,
    failures: count('failed'),
    errors: 0,
    skipped: count('skipped', 'notRun'),
    time: seconds(tests.reduce((sum, { test }) => sum + durationOf(test), 0)),
  };
}

/** JUnit's schema allows neither a zone nor a fraction. It is UTC. */
function timestampOf(tests: PlacedTest[], fallback: number): string {
  return new Date(tests[0]?.test.attempts[0]?.start ?? fallback).toISOString().slice(0, 19);
}

/** Jenkins splits a class at its last dot, and knows no escape. So each dot becomes U+2024, which looks the same. */
function classOf({ test, suites }: PlacedTest): string {
  const titles = suites.map((suite) => suite.title);
  const parts = suites.every(({ isProject }) => isProject) ? [...titles, test.file] : titles;
  return plainText(parts.join(' › ')).replaceAll('.', '\u2024');
}

/** CI servers know a test by its class and name, and show only one of two that are equal in both. */
function uniqueNames(tests: PlacedTest[]): Map<PlacedTest, string | undefined> {
  const pairs = [...groupBy(tests, classOf).values()].flatMap((inClass) => {
    const names = numberEqual(inClass.map(({ test }) => plainText(test.title)));
    return inClass.map((placed, at) => [placed, names[at]] as const);
  });
  return new Map(pairs);
}

function testCase(
  record: RunRecord,
  placed: PlacedTest,
  name: string | undefined,
  reported: Set<SuiteRecord>,
): string {
  const { test, suites } = placed;
  const children: string[] = [];
  const errors = test.attempts.at(-1)?.errors ?? [];
  if (test.status === 'failed') children.push(failure(errors));
  if (test.status === 'skipped') {
    children.push(element('skipped', { message: isDryRun(record) ? DRY_RUN_NOTICE : undefined }));
  }
  if (test.status === 'notRun') children.push(element('skipped', { message: 'The run never reached it.' }));
  if (isFlaky(test)) children.push(...test.attempts.slice(0, -1).flatMap(flakyFailure));
  const output = outputOf([record.root, ...suites], placed, reported);
  if (output) children.push(element('system-out', {}, output));
  const attributes = {
    name,
    classname: classOf(placed),
    file: test.place?.file ?? (test.file || undefined),
    line: test.place?.row ?? (test.place?.line || undefined),
    time: seconds(durationOf(test)),
  };
  return element('testcase', attributes, children);
}

function failure(errors: ErrorRecord[]): string {
  const [first] = errors;
  return element(
    'failure',
    { message: first?.message, type: first?.name },
    errors.map(errorText).join('\n\n'),
  );
}

/** As Maven Surefire writes it, which Jenkins and others read. */
function flakyFailure({ errors }: AttemptRecord): string[] {
  const [first] = errors;
  if (!first) return [];
  const trace = element('stackTrace', {}, errors.map(errorText).join('\n\n'));
  return [element('flakyFailure', { message: first.message, type: first.name }, [trace])];
}

/**
 * The output of each test lists the setup steps of its suites. What those printed and attached goes only with the first
 * test, and with each that failed.
 */
function outputOf(suites: SuiteRecord[], { test }: PlacedTest, reported: Set<SuiteRecord>): string {
  const inner = test.attempts.length > 0 ? suites.slice(1) : [];
  const lines = stepLines(inner.flatMap((suite) => suite.before));
  test.attempts.forEach(({ steps, errors }, at) => {
    if (test.attempts.length > 1) lines.push(`Attempt ${at + 1}:`);
    const hasStory = steps.some((step) => step.kind !== 'body' || step.steps);
    if (hasStory) lines.push(stepLines(steps).join('\n'));
    const isReported = test.status === 'failed' && at === test.attempts.length - 1;
    if (!isReported) lines.push(...errors.map(errorText));
  });
  if (test.repeats) lines.push(`It failed ${test.repeats.failed} of ${test.repeats.count} repeats.`);
  if (test.knownFailure) lines.push('This is a known failure.');

  const owners = suites.filter((suite) => test.status === 'failed' || !reported.has(suite));
  for (const suite of owners) reported.add(suite);
  const steps: StepRecord[] = [
    ...owners.flatMap((suite) => suite.before),
    ...test.attempts.flatMap((attempt) => attempt.steps),
    ...owners.flatMap((suite) => suite.after),
  ];
  const printed = outputIn(steps).trimEnd();
  if (printed) lines.push(lines.length > 0 ? `\nOutput:\n${printed}` : printed);
  const files = attachmentsIn(steps).flatMap(({ path }) => (path ? `[[ATTACHMENT|${showPath(path)}]]` : []));
  // A CI server would publish any file that a user's text names in this way.
  const story = plainText(lines.join('\n')).replaceAll('[[ATTACHMENT|', '[[ ATTACHMENT|');
  return [story, ...files].filter(Boolean).join('\n');
}

function warningsOf({ warnings }: RunRecord, file: string): string[] {
  const lines = warnings.filter((warning) => warning.file === file).map(showWarning);
  return lines.length > 0 ? [element('system-err', {}, lines.join('\n'))] : [];
}

function problemSuite(problems: string[]): string {
  const names = numberEqual(problems);
  const cases = problems.map((message, at) =>
    element('testcase', { name: names[at], classname: 'fredastaire', time: 0 }, [
      element('error', { message }),
    ]),
  );
  const { length } = problems;
  return element(
    'testsuite',
    { name: 'fredastaire', tests: length, failures: 0, errors: length, skipped: 0, time: 0 },
    cases,
  );
}

/** `content` is a text, or elements. */
function element(name: string, attributes: Attributes, content: string | string[] = []): string {
  const written = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}="${escape(String(value), /[&<>"\t\n\r]/g)}"`,
  );
  const opening = name + written.join('');
  if (content.length === 0) return `<${opening}/>`;
  const inside = typeof content === 'string' ? escape(content, /[&<>\r]/g) : `\n${content.join('\n')}\n`;
  return `<${opening}>${inside}</${name}>`;
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

function escape(text: string, special: RegExp): string {
  return plainText(text).replace(special, (sign) => ENTITIES[sign] ?? `&#${sign.charCodeAt(0)};`);
}

function seconds(milliseconds: number): string {
  return (milliseconds / 1000).toFixed(3);
}
