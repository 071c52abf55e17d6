// Which tests a failure belongs to.
import { locate, showPath, type Location } from '../../steps/site';
import { lineOf } from '../../steps/use';
import { declaredTest } from '../mocha/runnable';
import { hooksOf } from '../mocha/suite';
import type { Addresses } from '../run/addresses';
import type { HookEvent } from '../run/events';
import { hookMark } from '../run/marks';
import { placeOf } from './places';
import type { PlanReader } from './reader';
import { testsIn } from './tree';

/** Of a test, of a hook that ran for a test, or else of a suite's own hook. */
export type Failure =
  { test: Mocha.Test } | { suite: Mocha.Suite; hook: Mocha.Hook | undefined; title: string };

export interface Blame {
  /** The failed test, the test that a failed hook ran for, or else all the tests of the hook's suite. */
  tests: Mocha.Test[];
  /** The `file:line` that selects them, and the title of what failed. */
  line: string;
}

export function failureOfHook(
  { test, suite: address, position, title }: HookEvent,
  addresses: Addresses,
): Failure {
  if (test !== undefined) return { test: addresses.test(test) };
  const suite = addresses.suite(address);
  return { suite, hook: position && hooksOf(suite, position[0])[position[1]], title };
}

export function blame(failure: Failure, reader: PlanReader): Blame | undefined {
  if ('test' in failure) {
    const { test } = failure;
    const planned = reader.testOf(test);
    return { tests: [test], line: showLine(planned.file, reader.findLine(planned), test.titlePath()) };
  }
  const { suite, hook, title } = failure;
  const tests = testsIn(suite).map(declaredTest);
  if (!tests[0]) return undefined;
  const plannedSuite = reader.suiteOf(suite);
  const planned = plannedSuite ?? reader.testOf(tests[0]);
  // The line of a hook selects its suite. A line in a helper's file would select nothing.
  const place = plannedSuite && hook && placeOfHook(hook, planned.file);
  const line = place?.file === planned.file ? place.line : reader.findLine(planned);
  const use = hook && hookMark(hook)?.use;
  // Mocha adds the suite's title to that of a hook that has failed.
  const name = use ? lineOf(use) : (hook?.originalTitle ?? title);
  return { tests, line: showLine(planned.file, line, [...suite.titlePath(), name]) };
}

function placeOfHook(hook: Mocha.Hook, file: string): Location | undefined {
  const use = hookMark(hook)?.use;
  return use ? locate(use.site) : placeOf(hook, file);
}

function showLine(file: string, line: number, titles: string[]): string {
  return `${showPath(file)}${line ? `:${line}` : ''}  ${titles.join(' ').replace(/\p{Cc}+/gu, ' ')}`;
}
