import { codedError, kindOf, messageOf } from '../../steps/errors';
import { toError } from '../../steps/failures/thrown';
import { failProcess, listeners, NativePromise, setImmediate } from '../../steps/platform';
import { currentFrame } from '../../steps/running/context';
import { abandonOpen, innermostRunning, type Frame, RootFrame } from '../../steps/running/frame';
import type { Attachment, Subject } from '../../steps/running/subject';
import { Scope } from '../../steps/running/scope';
import {
  beginWork,
  endWork,
  isWorkUnderWay,
  type Interruptible,
  type Signal,
} from '../../steps/running/signals';
import { awaitAborted } from '../../steps/running/waiting';
import { isThenable, noteOrigin } from '../../steps/running/within';
import { showSite } from '../../steps/site';
import { Evidence } from '../run/evidence';

/** The frames that listen for a crash. Several scripts may run at once. */
const crashListeners = new Set<unknown>();

/** A script that is running. With no Mocha around it, it must itself hear of a signal, a stall or a crash. */
export class ScriptFrame extends RootFrame implements Interruptible {
  readonly evidence: Evidence;
  /** What stopped it from outside. */
  stoppedBy: Error | undefined = undefined;
  /** Ends the wait that is under way. */
  private giveUp: ((error: Error) => void) | undefined = undefined;
  private isCleaningUp = false;
  private readonly undo: (() => void)[] = [];

  constructor(
    state: object,
    private readonly file: string,
  ) {
    super(new Scope(asContext(state)));
    this.runsOnlySteps = true;
    this.evidence = new Evidence(file || 'script');
  }

  override subject(): Subject {
    return { title: this.file, tags: [], file: this.file || undefined, attempt: 1 };
  }

  override attach(attachment: Attachment): void {
    this.evidence.add(attachment);
  }

  begin(): void {
    const outer = currentFrame()?.root;
    // A test that times out or is interrupted takes its script with it.
    if (outer && isWorkUnderWay()) {
      this.follow(outer.signal);
      this.scope.outerRun = outer.scope.run.outerRun ?? outer.scope.run;
    }
    beginWork(this);
    this.listen('beforeExit', () => this.stall());
    const onCrash = (error: unknown): void => this.crash(error);
    // If Mocha or the program listens for uncaught errors, those are left to it.
    if (listeners.of('uncaughtException').every((each) => crashListeners.has(each))) {
      crashListeners.add(onCrash);
      this.listen('uncaughtException', onCrash);
      this.undo.push(() => crashListeners.delete(onCrash));
    }
  }

  /** Returns whether no other script or run is going on in this process. */
  end(): boolean {
    for (const undo of this.undo) undo();
    return endWork(this);
  }

  interrupt(signal: Signal): void {
    this.stop(codedError('INTERRUPTED', `The script was interrupted by ${signal}.`));
  }

  /** Awaits a step, unless the script is stopped first. */
  async waitForStep(result: unknown): Promise<void> {
    try {
      await this.wait(result);
    } catch (error) {
      if (error !== this.stoppedBy || !this.stoppedBy) throw error;
      // The error for a step that never ends has that step in its message already.
      if (kindOf(error) !== 'NEVER_ENDED') noteOrigin(this.stoppedBy, this.waitedFor());
      abandonOpen(this);
      this.abort(this.stoppedBy);
      if (this.isSignalRead) await awaitAborted(NativePromise.resolve(result), this.stoppedBy);
      throw error;
    }
  }

  /** Awaits a cleanup or a failure handler, unless it stalls or crashes. */
  waitForTask(result: unknown): unknown {
    this.isCleaningUp = true;
    return this.wait(result);
  }

  private wait(result: unknown): unknown {
    if (!isThenable(result)) return result;
    return new NativePromise((resolve, reject) => {
      this.giveUp = reject;
      result.then(resolve, reject);
    });
  }

  private waitedFor(): Frame {
    return innermostRunning(this) ?? this;
  }

  private stop(error: Error): void {
    this.stoppedBy ??= error;
    if (!this.isCleaningUp) this.giveUp?.(this.stoppedBy);
  }

  private fail(error: Error): void {
    if (this.isCleaningUp) this.giveUp?.(error);
    else this.stop(error);
  }

  private stall(): void {
    // Node emits `beforeExit` again only if the event loop has had more work in between.
    setImmediate(() => {});
    const { use } = this.waitedFor();
    const subject =
      use && !this.isCleaningUp ? `The step "${use.text}" at ${showSite(use.site)}` : 'A cleanup';
    this.fail(
      codedError(
        'NEVER_ENDED',
        `${subject} never ended: it did not call done, or its promise never settled.`,
      ),
    );
  }

  private crash(thrown: unknown): void {
    // An uncaught error would have ended the process. So the exit code is a failure, even if the caller catches the
    // script's error.
    failProcess();
    this.fail(toError(thrown, 'A callback'));
  }

  private follow(signal: AbortSignal): void {
    const stop = (): void =>
      this.stop(codedError('CUT_SHORT', `The script was stopped: ${messageOf(signal.reason)}`));
    signal.addEventListener('abort', stop);
    this.undo.push(() => signal.removeEventListener('abort', stop));
  }

  private listen(event: string, listener: (error: unknown) => void): void {
    listeners.add(event, listener);
    this.undo.push(() => listeners.remove(event, listener));
  }
}

/** A step that was written for Mocha may call `this.timeout()`. A script has no timeouts, and nothing to skip to. */
function asContext(state: object): object {
  const ignore = (): object => context;
  const methods: Record<PropertyKey, unknown> = {
    __proto__: null,
    timeout: ignore,
    slow: ignore,
    retries: ignore,
    skip() {
      throw codedError('STEP_FAILED', 'The step called this.skip(), but a script has no test to skip.');
    },
  };
  const context = new Proxy(state, {
    get: (_, key) => (key in state ? (Reflect.get(state, key) as unknown) : methods[key]),
    set: (_, key, value) => Reflect.set(state, key, value),
  });
  return context;
}
