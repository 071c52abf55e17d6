// Which tests a failure belongs to.
import { locate, showPath, type Location } from '../../steps/site';
import { lineOf } from '../../steps/use';
import { declaredTest, isStray, servedTest, type Runnable } from '../mocha/runnable';
import { wayOf } from '../run/ways/way';
import { placeOf } from './places';
import type { PlanReader } from './reader';
import { testsIn } from './tree';

export interface Blame {
  /** The failed test, the test that a failed hook ran for, or else all the tests of the hook's suite. */
  tests: Mocha.Test[];
  /** The `file:line` that selects them, and the title of what failed. */
  line: string;
}

export interface Failure {
  runnable: Runnable;
  test: Mocha.Test | undefined;
}

/** Undefined for a stray error. It comes as a hook of whichever suite is open, and its cause may be in any other. */
export function failureOf(runnable: Runnable): Failure | undefined {
  if (isStray(runnable)) return undefined;
  const test = runnable.type === 'test' ? runnable : servedTest(runnable);
  return { runnable, test: test && declaredTest(test) };
}

export function blame({ runnable, test }: Failure, reader: PlanReader): Blame | undefined {
  const tests = test ? [test] : runnable.parent ? testsIn(runnable.parent).map(declaredTest) : [];
  if (!tests[0]) return undefined;
  const first = reader.testOf(tests[0]);
  const suite = test ? undefined : reader.suiteOf(runnable.parent);
  const { file } = suite ?? first;
  // The line of a hook selects its suite. A line in a helper's file would select nothing.
  const ofHook = suite && placeOfHook(runnable, file);
  const line = ofHook?.file === file ? ofHook.line : reader.findLine(suite ?? first);
  return { tests, line: `${showPath(file)}${line ? `:${line}` : ''}  ${titleOf(test ?? runnable)}` };
}

function placeOfHook(hook: Runnable, file: string): Location | undefined {
  const use = wayOf(hook)?.use;
  return use ? locate(use.site) : placeOf(hook, file);
}

function titleOf(runnable: Runnable): string {
  // Mocha adds the suite's title to that of a hook that has failed.
  const { originalTitle = runnable.title } = runnable as Mocha.Hook;
  const use = runnable.type === 'hook' ? wayOf(runnable)?.use : undefined;
  const titles = [...(runnable.parent?.titlePath() ?? []), use ? lineOf(use) : originalTitle];
  return titles.join(' ').replace(/\p{Cc}+/gu, ' ');
}
