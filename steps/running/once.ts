import { isEqual } from '../equality/equal';
import { isSkip } from '../failures/thrown';
import { isPromise } from '../platform';
import { checkDefinition } from '../registry/steps';
import type { StepFunction } from '../registry/store';
import { markWrapper } from '../registry/wrappers';
import type { LooseDefinition } from '../types/definitions';
import { frameFor } from './context';
import { partOf, type Frame } from './frame';
import { invoke } from './invoke';
import { pin, Scope } from './scope';
import { within } from './within';
import { snapshot, WorldReads } from './world-reads';

/**
 * Wraps a definition so that it runs one time in a run for the same text, data, and values that it reads from the world.
 * Later uses get its result or its error, and what it assigned to the world. Its cleanup runs when the run ends.
 *
 * @example
 * addSteps({ 'the database is up': oncePerRun(async () => { world.db = cleanup(await startDatabase()); }) });
 */
export function oncePerRun<Fn extends LooseDefinition>(fn: Fn): Fn {
  checkDefinition('The argument of oncePerRun()', fn);
  const runs = new WeakMap<Scope, Map<string | undefined, SharedCall[]>>();

  const definition = function (...args: unknown[]): unknown {
    const frame = frameFor('A oncePerRun() step was called', 'Run it with given() or step().');
    const byText = runs.get(frame.scope.run) ?? new Map<string | undefined, SharedCall[]>();
    const text = frame.use?.text.normalize();
    const calls = byText.get(text) ?? [];
    runs.set(frame.scope.run, byText.set(text, calls));
    return use(calls, frame, fn, args);
  };
  return markWrapper('oncePerRun', definition, fn) as unknown as Fn;
}

function use(calls: SharedCall[], frame: Frame, fn: StepFunction, args: unknown[]): unknown {
  const key = snapshot(args, (instance) => instance);
  let call = calls.findLast((each) => isEqual(each.key, key) && each.reads.areSameIn(frame.scope.state));
  // So all tests together try it no more often than one of them may be tried.
  if (!call || (call.hasFailed && call.tries < frame.root.subject().attempt)) {
    call = new SharedCall(frame, fn, args, key, (call?.tries ?? 0) + 1);
    calls.push(call);
    return call.running ? call.running.then(() => call?.giveTo(frame)) : call.giveTo(frame);
  }
  // What it reads is known only once it has ended.
  return call.running ? call.running.then(() => use(calls, frame, fn, args)) : call.giveTo(frame);
}

/** One call of the user's function, whose outcome later uses share. */
class SharedCall {
  readonly reads: WorldReads;
  /** Set until it has ended. It never rejects. */
  running: Promise<void> | undefined = undefined;
  private readonly part: Frame;
  private outcome: { result: unknown } | { error: unknown } | undefined = undefined;

  /**
   * @param key the captures and the data, as they were before the step could change them
   * @param tries how often the function has been called for these, this time included
   */
  constructor(
    frame: Frame,
    fn: StepFunction,
    args: unknown[],
    readonly key: unknown,
    readonly tries: number,
  ) {
    const { run, state } = frame.scope;
    this.reads = new WorldReads(state);
    const scope = new Scope(this.reads.state, run);
    // A closed scope hands its cleanups to the one around it, which is the run's.
    scope.closed = true;
    this.part = partOf(frame, scope);

    const countTasks = (): number => (run.cleanups?.length ?? 0) + (run.failureHandlers?.length ?? 0);
    const tasks = countTasks();
    const end = (outcome: SharedCall['outcome']): void => {
      this.outcome = outcome;
      this.running = undefined;
      this.reads.end();
      // Its tasks may read what the first suite had set, long after that suite.
      if (countTasks() !== tasks) pin(frame.scope);
    };
    try {
      const result = within(this.part, (part) => invoke(part, fn, args));
      if (isPromise(result)) {
        this.running = result.then(
          (value) => end({ result: value }),
          (error: unknown) => end({ error }),
        );
      } else end({ result });
    } catch (error) {
      end({ error });
    }
  }

  /** A call that has timed out counts too, while it goes on. */
  get hasFailed(): boolean {
    const { outcome, part } = this;
    return outcome ? 'error' in outcome && !isSkip(outcome.error) : part.abandoned;
  }

  /** Once it has ended: returns or throws as the function did. */
  giveTo({ scope, root }: Frame): unknown {
    const { outcome, part } = this;
    if (outcome && 'result' in outcome) {
      Object.assign(scope.state, this.reads.state);
      return outcome.result;
    }
    // What `this.skip()` throws skips nothing by itself: thrown again, Mocha would take it for a pass.
    if (isSkip(outcome?.error)) (scope.state as { skip(): void }).skip();
    if (root !== part.root) root.referTo?.(part.root);
    throw outcome?.error;
  }
}
