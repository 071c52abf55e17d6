import { performance } from 'node:perf_hooks';
import { TIMEOUT_CODE } from '../../steps/errors';
import { lineOf } from '../../steps/use';
import { passOver, setLimit, setNote, type StepLine } from '../mocha/runnable';
import type { TestMark } from './marks';
import { Plan, stepLine } from './plan';
import type { Turn } from './turn';

// Kept from before a test can fake it.
const now = performance.now.bind(performance);

/** Runs a scenario's steps as one test, with Mocha's time-out applied to each step. */
export function runScenario(
  turn: Turn,
  { steps, background }: NonNullable<TestMark['scenario']>,
  done: (error: Error | undefined, inSetUp: boolean) => void,
): void {
  const test = turn.runnable;
  const limit = test.timeout();
  const plan = new Plan(steps);
  const lines: StepLine[] = [];
  const note = (): void => {
    for (const use of steps.slice(lines.length)) {
      lines.push({ text: lineOf(use), outcome: use === plan.unresolved?.use ? 'failed' : 'skipped' });
    }
    setNote(test, { steps: lines, scenario: true });
  };
  if (plan.unresolved) {
    note();
    return passOver(test, () => done(plan.unresolved!.error, true));
  }

  let started = 0;
  turn.body = async () => {
    for (const use of steps) {
      if (test.timeout() !== limit) setLimit(test, limit);
      started = now();
      const result = turn.runStep(use, plan.next());
      if (result instanceof Promise) {
        test.resetTimeout();
        await result;
        if (!turn.running) return;
      }
      const duration = now() - started;
      // No timer can fire while a step blocks.
      if (test.timeout() > 0 && duration > test.timeout()) {
        throw Object.assign(new Error('Timeout'), { code: TIMEOUT_CODE });
      }
      lines.push(stepLine(use, test, false, duration));
    }
    // When a test ends, Mocha holds its whole duration against the time-out.
    setLimit(test, 0);
  };
  turn.run((error) => {
    const stopped = lines.length;
    if (stopped < steps.length) lines.push(stepLine(steps[stopped]!, test, true, now() - started));
    note();
    setLimit(test, limit);
    done(error, stopped < background);
  });
}
