import type { CommandOptions, MochaCommand } from '../../mocha/command-line';
import { codeOfSignal } from '../../process/child';
import { STOP_SIGNALS } from '../../loading/restart';
import type { TestFlags } from '../run-tests/flags';
import { isInput, watchChanges, type Change } from './changes';
import { CONTROL_C, CONTROL_D, ENTER, ESCAPE, readKeys, typeInto } from './keys';
import { nameFilterArgs } from './name-filter';
import type { Narrowing } from './narrowing';
import { OwnWrites } from './own-writes';
import { say } from './say';
import { WatchedRun } from './watched-run';

const KEYS = 'Press Enter to run all, f to run what failed, p to filter by name, a to undo those, q to quit.';
const CLEAR_SCREEN = '\u001b[H\u001b[2J';
const CLEAR_LINE = '\r\u001b[K';

/** `fredastaire test --watch`. Resolves to the exit code: the last run's, or that of the signal which ended it. */
export async function watch(
  mocha: MochaCommand,
  options: CommandOptions,
  flags: TestFlags,
  narrowing?: Narrowing,
): Promise<number> {
  const loop = new Loop(mocha, options, flags, narrowing);
  const watcher = await watchChanges(mocha, options, (changes) => loop.hear(changes));
  for (const signal of STOP_SIGNALS) process.on(signal, () => loop.stop(signal));
  const stopReading = readKeys((key) => loop.press(key));
  try {
    return await loop.run(() => watcher.add(narrowing?.imported ?? []));
  } finally {
    stopReading();
    narrowing?.close();
    await watcher.close();
  }
}

/** Starts one run at a time. A change or a key interrupts the current run, and the next starts once that has cleaned up. */
class Loop {
  private onlyFailed: boolean;
  private nameFilter = '';
  /** The new filter, while it is being typed. No run starts then. */
  private typing: string | undefined;
  private current: WatchedRun | undefined;
  /** The reason for the next run, if one is due. */
  private due: string | undefined = '';
  /** Whether a key has asked for a run that has not come to its end yet. */
  private wantsAll = false;
  private quitting: { code: number | undefined } | undefined;
  private readonly ownWrites = new OwnWrites();
  /** The files that changed during the current run and started no new one. They are listed when the run ends. */
  private readonly unnamed = new Set<string>();
  private wake = (): void => {};

  constructor(
    private readonly mocha: MochaCommand,
    private readonly options: CommandOptions,
    private readonly flags: TestFlags,
    private readonly narrowing: Narrowing | undefined,
  ) {
    this.onlyFailed = flags.failed;
  }

  async run(afterEach: () => void): Promise<number> {
    let code = 0;
    while (!this.quitting) {
      if (this.due !== undefined && this.typing === undefined) {
        code = await this.start(this.due);
        afterEach();
        continue;
      }
      if (this.typing === undefined) this.showIdle();
      else showPrompt(this.typing);
      await new Promise<void>((wake) => (this.wake = wake));
    }
    return this.quitting.code ?? code;
  }

  hear(changes: Change[]): void {
    for (const change of changes) {
      const reason = `${change.name} changed.`;
      const isDuringRun = this.current?.covers(change.time);
      if (isDuringRun && change.isData) {
        this.narrowing?.noteData(change);
        continue;
      }
      this.narrowing?.note(change);
      // Tests clean up the files that they have written, also at their very end.
      if (change.isData && change.kind === 'removed') continue;
      if (isDuringRun) this.hearDuringRun(change, reason);
      else this.request(reason);
    }
  }

  stop(signal: NodeJS.Signals): void {
    this.current?.insist();
    this.quit(codeOfSignal(signal));
  }

  press(key: string): void {
    if (key === CONTROL_C) return this.stop('SIGINT');
    if (this.typing !== undefined) return this.type(this.typing, key);
    if (key === 'a' || key === 'f') {
      this.onlyFailed = key === 'f';
      if (key === 'a') this.nameFilter = '';
      this.requestByKey(this.onlyFailed ? 'Running what failed.' : 'Running all.');
    } else if (key === ENTER) {
      this.requestByKey(this.onlyFailed || this.nameFilter ? 'Running again.' : 'Running all.');
    } else if (key === 'p') {
      this.typing = '';
      // The run would print over the prompt.
      if (this.current?.isRunning) this.due ??= 'Running again.';
      this.proceed();
    } else if (key === 'q' || key === CONTROL_D) {
      this.quit();
    }
  }

  private async start(reason: string): Promise<number> {
    const { flags, options, nameFilter } = this;
    const clears = process.stdout.isTTY && process.env.TERM !== 'dumb' && options['clear-screen'] !== false;
    if (clears) process.stdout.write(CLEAR_SCREEN);
    if (reason) say(clears ? reason : `\n${reason}`);
    this.due = undefined;
    this.unnamed.clear();
    this.ownWrites.beginRun(!this.current?.wasInterrupted);
    const args = [
      ...flags.mochaArgs,
      ...nameFilterArgs(nameFilter, options),
      ...(this.onlyFailed ? ['--failed'] : []),
      '--watch=false',
    ];
    // The trace of a filtered run would lack tests.
    const narrowing = this.onlyFailed || nameFilter ? undefined : this.narrowing;
    narrowing?.beginRun(!this.wantsAll);
    const run = (this.current = new WatchedRun(args, narrowing?.folder.path));
    const code = await run.ended;
    narrowing?.endRun();
    this.wantsAll &&= run.wasInterrupted || this.due !== undefined;
    return code;
  }

  private hearDuringRun(change: Change, reason: string): void {
    const response = this.ownWrites.respondTo(change, () => isInput(this.mocha, this.options, change.name));
    if (response === 'restart') return this.request(reason);
    if (response === 'run again afterwards') {
      this.due ??= `${change.name} keeps changing while tests run.`;
    } else if (change.kind === 'removed' && this.unnamed.has(change.name)) {
      // A temporary file is not worth a word.
      this.unnamed.delete(change.name);
    } else {
      this.unnamed.add(change.name);
    }
    this.wake();
  }

  private showIdle(): void {
    for (const name of this.unnamed) {
      say(
        `${name} was written during the run, probably by the tests, so it started no new run. ` +
          'To stop watching it, use --watch-ignore.',
      );
    }
    this.unnamed.clear();
    if (this.nameFilter) say(`Only tests with ${JSON.stringify(this.nameFilter)} in their name ran.`);
    say(`Watching for changes.${process.stdin.isTTY ? ` ${KEYS}` : ''}`);
  }

  private type(text: string, key: string): void {
    const isOver = key === ENTER || key === ESCAPE || key === CONTROL_D;
    this.typing = isOver ? undefined : typeInto(text, key);
    if (isOver && process.stdin.isTTY) process.stderr.write(CLEAR_LINE);
    if (key !== ENTER) return this.wake();
    this.nameFilter = text.trim();
    this.requestByKey(
      this.nameFilter ? `Filtering by ${JSON.stringify(this.nameFilter)}.` : 'Removed the filter.',
    );
  }

  private requestByKey(reason: string): void {
    this.wantsAll = true;
    this.request(reason);
  }

  private request(reason: string): void {
    this.due = reason;
    this.proceed();
  }

  private quit(code?: number): void {
    this.quitting ??= { code };
    this.proceed();
  }

  private proceed(): void {
    this.current?.interrupt();
    this.wake();
  }
}

function showPrompt(text: string): void {
  if (process.stdin.isTTY) process.stderr.write(`${CLEAR_LINE}Filter by name (Esc cancels): ${text}`);
}
