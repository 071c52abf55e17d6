// What is added to the lines of Mocha's spec reporter as results come in.
import { messageOf } from '../../../steps/errors';
import { shorten } from '../../../steps/show';
import { currentRetryOf, noteOf, type Runnable, type StepLine } from '../../mocha/runnable';

type Base = typeof Mocha.reporters.Base;

/** Prints lines at the depth of the suite that is running, plus `extra` levels. */
type Print = (lines: string[], extra?: number) => void;

export function addToResultLines(Base: Base, runner: Mocha.Runner, showsSteps: boolean): void {
  let depth = 0;
  runner.on('suite', () => depth++).on('suite end', () => depth--);
  const print: Print = (lines, extra = 0) => {
    const margin = '  '.repeat(depth + extra);
    if (lines.length > 0) Base.consoleLog('%s', lines.map((line) => margin + line).join('\n'));
  };

  retitle(runner, 'pass', (test) => titleOf(test) + remarksOn(Base, test as Mocha.Test));
  retitle(runner, 'pending', titleOf);
  retitle(runner, 'fail', titleOf);
  showEarlierAttempts(Base, runner, print);
  if (showsSteps) showSteps(Base, runner, print);
}

function remarksOn(Base: Base, passed: Mocha.Test): string {
  const known = noteOf(passed)?.knownFailure ? ' (known failure)' : '';
  if (!isFlaky(passed)) return known;
  return known + Base.color('bright yellow', ` (flaky: passed on attempt ${currentRetryOf(passed) + 1})`);
}

/**
 * Prints under a flaky test why its earlier attempts failed. It has passed, so the list of failures will not have it.
 */
function showEarlierAttempts(Base: Base, runner: Mocha.Runner, print: Print): void {
  let reasons: string[] = [];
  runner.on('retry', (test: Mocha.Test, error: unknown) => {
    if (currentRetryOf(test) === 0) reasons = [];
    const [firstLine = ''] = messageOf(error).trim().split('\n');
    reasons.push(`attempt ${currentRetryOf(test) + 1} failed: ${shorten(firstLine, 200)}`);
  });
  runner.on('pass', (test) => {
    if (isFlaky(test)) {
      print(
        reasons.splice(0).map((reason) => Base.color('medium', reason)),
        2,
      );
    }
  });
}

function showSteps(Base: Base, runner: Mocha.Runner, print: Print): void {
  const printSteps = (steps: StepLine[], extra = 0): void =>
    print(
      steps.map((line) => format(Base, line)),
      extra,
    );

  runner.on('hook end', (hook) => {
    const steps = noteOf(hook)?.steps;
    if (steps && steps[0]?.outcome !== 'failed') printSteps(steps);
  });
  const isolated = (test: Runnable): void => {
    const note = test.type === 'test' ? noteOf(test) : undefined;
    if (note?.steps.length && !note.scenario) printSteps(note.steps);
  };
  const scenario = (test: Runnable): void => {
    const note = noteOf(test);
    if (note?.scenario) printSteps(note.steps, 2);
  };
  for (const event of ['pass', 'fail', 'pending']) {
    runner.prependListener(event, isolated).on(event, scenario);
  }
  runner.on('retry', isolated);
}

function format(Base: Base, { text, outcome, slow }: StepLine): string {
  if (outcome === 'skipped') return Base.color('pending', `- ${text}`);
  const time = slow === undefined ? '' : Base.color('medium', ` (${slow}ms)`);
  return (
    (outcome === 'failed' ? Base.color('fail', `${Base.symbols.err} ${text}`) : Base.color('light', text)) +
    time
  );
}

/** Changes a title for just as long as the spec reporter takes to print it. */
function retitle(runner: Mocha.Runner, event: string, change: (runnable: Runnable) => string): void {
  let original: string;
  runner.prependListener(event, (runnable: Runnable) => {
    original = runnable.title;
    runnable.title = change(runnable);
  });
  runner.on(event, (runnable: Runnable) => {
    runnable.title = original;
  });
}

/** A row of an outline has its values after its title. A step has its line, without Mocha's words for a hook. */
function titleOf(runnable: Runnable): string {
  const note = noteOf(runnable);
  if (runnable.type === 'hook') return note?.steps[0]?.text ?? runnable.title;
  return note?.row ? `${runnable.title} (${note.row})` : runnable.title;
}

/** The titles from the outermost suite in, on one line. */
export function titlePathOf(runnable: Runnable): string {
  // A failure outside any suite may come with no more than a title.
  const outer = runnable.titlePath?.().slice(0, -1) ?? [];
  return [...outer, titleOf(runnable)].join(' › ');
}

/** Whether a test that has passed needed a retry. */
export function isFlaky(test: Mocha.Test): boolean {
  return currentRetryOf(test) > 0;
}
