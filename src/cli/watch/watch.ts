import type { CommandOptions, MochaCommand } from '../../mocha/command-line';
import { paint } from '../output';
import { watchChanges } from './changes';
import { codeOfSignal, STOP_SIGNALS } from '../run-tests/child';
import type { TestFlags } from '../run-tests/flags';
import { WatchedRun } from './watched-run';

const KEYS = 'Press a to run all, f to run what failed, q to quit.';
const CONTROL_C = '\u0003';
const CONTROL_D = '\u0004';

/** `fredastaire test --watch`. Resolves to the exit code: the last run's, or that of the signal which ended it. */
export async function watch(mocha: MochaCommand, options: CommandOptions, flags: TestFlags): Promise<number> {
  const loop = new Loop(flags);
  const stopWatching = await watchChanges(mocha, options, {
    isOutput: (modified) => loop.wasRunningAt(modified),
    changed: (name) => loop.request(`${name} changed.`),
  });
  for (const signal of STOP_SIGNALS) {
    process.on(signal, () => {
      loop.insist();
      loop.quit(codeOfSignal(signal));
    });
  }
  const stopReading = readKeys((key) => loop.press(key));
  try {
    return await loop.run();
  } finally {
    stopReading();
    await stopWatching();
  }
}

/** One run at a time. Whatever is asked for during a run interrupts it, and follows when it has cleaned up. */
class Loop {
  private onlyFailed: boolean;
  private current: WatchedRun | undefined;
  /** The reason for the next run, if one is due. */
  private due: string | undefined = '';
  private quitting: { code: number | undefined } | undefined;
  private wake = (): void => {};

  constructor(private readonly flags: TestFlags) {
    this.onlyFailed = flags.failed;
  }

  async run(): Promise<number> {
    let code = 0;
    while (!this.quitting) {
      if (this.due === undefined) {
        say(`Watching for changes.${process.stdin.isTTY ? ` ${KEYS}` : ''}`);
        await new Promise<void>((wake) => (this.wake = wake));
        continue;
      }
      if (this.due) say(`\n${this.due}`);
      this.due = undefined;
      const args = [...this.flags.mochaArgs, '--no-watch', ...(this.onlyFailed ? ['--failed'] : [])];
      this.current = new WatchedRun(args, say);
      code = await this.current.ended;
    }
    return this.quitting.code ?? code;
  }

  wasRunningAt(time: number): boolean {
    return this.current?.covers(time) ?? false;
  }

  request(reason: string): void {
    this.due = reason;
    this.proceed();
  }

  quit(code?: number): void {
    this.quitting ??= { code };
    this.proceed();
  }

  insist(): void {
    this.current?.insist();
  }

  press(key: string): void {
    if (key === 'a' || key === 'f') {
      this.onlyFailed = key === 'f';
      this.request(this.onlyFailed ? 'Running what failed.' : 'Running all.');
    } else if (key === 'q' || key === CONTROL_D) {
      this.quit();
    } else if (key === CONTROL_C) {
      this.insist();
      this.quit(codeOfSignal('SIGINT'));
    }
  }

  private proceed(): void {
    this.current?.interrupt();
    this.wake();
  }
}

function say(text: string): void {
  console.error('%s', paint(process.stderr, 'grey', text));
}

/** Returns a function that gives the terminal back. */
function readKeys(press: (key: string) => void): () => void {
  const { stdin } = process;
  // A terminal that has been closed fails to be read or set, and its SIGHUP ends the watch.
  stdin.on('error', () => {});
  if (stdin.isTTY) stdin.setRawMode(true);
  stdin.setEncoding('utf8').on('data', (text: string) => {
    // An arrow key is a sequence that ends in a letter.
    if (!text.startsWith('\u001b')) for (const key of text) press(key);
  });
  return () => {
    if (stdin.isTTY) stdin.setRawMode(false);
    stdin.destroy();
  };
}
