// A server's process, with the latest of what it has printed.
import { wallTime } from '../../steps/platform';
import { Child, type ChildOptions, type Exit } from '../process/child';

/** In characters. Older output is dropped. */
const MOST_KEPT = 1_000_000;
const LAST_LINES = 30;
/** In milliseconds: how long a server has between SIGTERM and SIGKILL. */
export const STOP_TIME = 5000;

export class Server {
  /** Set once it has ended. */
  exit: Exit | undefined = undefined;
  readonly ended: Promise<unknown>;
  /** The command, as a message shows it. */
  readonly name: string;
  private readonly child: Child;
  private readonly output: { at: number; text: string }[] = [];
  private keptLength = 0;

  constructor(command: string | readonly string[], options: Pick<ChildOptions, 'cwd' | 'env'>) {
    const [program = '', ...args] = [command].flat();
    this.name = `"${[command].flat().join(' ')}"`;
    // Some servers end when their input does, so that is a pipe which stays open.
    this.child = new Child(program, args, {
      ...options,
      shell: typeof command === 'string',
      stdio: ['pipe', 'pipe', 'pipe'],
    });
    const { stdout, stderr } = this.child.process;
    for (const stream of [stdout, stderr]) {
      stream?.setEncoding('utf8').on('data', (text: string) => this.keep(text));
    }
    this.ended = this.child.ended.then((exit) => (this.exit = exit));
  }

  async stop(): Promise<void> {
    await this.child.stop('SIGTERM', STOP_TIME);
  }

  /** @param since in milliseconds since 1970 */
  printedSince(since: number): string {
    return this.output.flatMap(({ at, text }) => (at >= since ? text : [])).join('');
  }

  /** Completes "The server …", for one that has ended. */
  get howItEnded(): string {
    const { code, signal, error } = this.exit ?? {};
    if (error) return `could not be started (${error.message})`;
    return signal ? `was killed by ${signal}` : `exited with code ${code}`;
  }

  /** A sentence, and the lines that follow it. */
  get lastOutput(): string {
    const lines = this.printedSince(0).slice(-8000).trimEnd().split(/\r?\n/).slice(-LAST_LINES);
    return lines.join('')
      ? `Its last output:\n${lines.map((line) => `  ${line}`).join('\n')}`
      : 'It has printed nothing.';
  }

  private keep(text: string): void {
    this.output.push({ at: wallTime(), text });
    this.keptLength += text.length;
    if (this.keptLength <= 2 * MOST_KEPT) return;
    let count = 0;
    while (this.keptLength > MOST_KEPT) this.keptLength -= this.output[count++]?.text.length ?? 0;
    this.output.splice(0, count);
  }
}
