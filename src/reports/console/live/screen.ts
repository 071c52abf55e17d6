// Keeps a few lines below all else that is printed on a terminal.
//
// The cursor stays above those lines, where the next output belongs. Erasing them is then one code that needs no
// count of rows, so it is right after a resize, and it can never erase anyone else's output.
import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { Writable } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';

const ERASE_BELOW = '\u001b[J';
const NO_WRAP = '\u001b[?7l';
const WRAP = '\u001b[?7h';

type Chunk = string | Buffer;

export class Screen {
  /** What stands on the terminal. Empty once it has been erased. */
  private drawn = '';
  private isDrawing = false;
  private isMidLine = false;
  private readonly undo: (() => void)[];

  /** @param others further streams that write to the same terminal */
  constructor(
    private readonly terminal: Writable,
    others: Writable[],
  ) {
    this.undo = [terminal, ...others].map((stream) => this.eraseBeforeWrites(stream));
  }

  /** Does nothing while someone else's line is unfinished. */
  draw(lines: string[]): void {
    // A wide character would wrap a line that seems to fit, and the way back up would then be too short.
    const text = `${ERASE_BELOW}${NO_WRAP}\n${lines.join('\n')}${WRAP}\u001b[${lines.length}A\r`;
    if (this.isMidLine || text === this.drawn || this.isBehind) return;
    this.write(text);
    this.drawn = text;
  }

  /** Whether a write would have to wait, and so might land in the middle of other output. */
  private get isBehind(): boolean {
    return this.terminal.writableCorked > 0 || this.terminal.writableLength > 0;
  }

  erase(): void {
    if (this.drawn) this.write(ERASE_BELOW);
    this.drawn = '';
  }

  close(): void {
    this.erase();
    for (const undo of this.undo.splice(0)) undo();
  }

  /** Goes past `terminal.write`, so that a test that stubs it, and a report that captures it, see none of this. */
  private write(text: string): void {
    this.isDrawing = true;
    try {
      Writable.prototype.write.call(this.terminal, text, 'utf8');
    } finally {
      this.isDrawing = false;
    }
  }

  /**
   * Listens below `write`, at the methods that every stream must implement. That leaves `write` to the tests, and
   * also catches code that took hold of it earlier. Returns a function that stops the listening.
   */
  private eraseBeforeWrites(stream: Writable): () => void {
    const restores = (['_write', '_writev'] as const).map((name) => {
      const original = Reflect.get(stream, name) as ((...args: unknown[]) => void) | null | undefined;
      if (!original) return () => {};
      stream[name] = (written: Chunk | { chunk: Chunk }[], ...rest: unknown[]): void => {
        if (!Array.isArray(written)) return original.call(stream, this.passOn(written), ...rest);
        for (const entry of written) entry.chunk = this.passOn(entry.chunk);
        original.call(stream, written, ...rest);
      };
      return () => Reflect.set(stream, name, original);
    });
    return () => restores.forEach((restore) => restore());
  }

  private passOn(chunk: Chunk): Chunk {
    if (this.isDrawing) return chunk;
    const end = typeof chunk === 'string' ? chunk.slice(-200) : chunk.subarray(-200).toString();
    const visible = end.endsWith('\n') ? end : stripVTControlCharacters(end);
    if (visible) this.isMidLine = !visible.endsWith('\n');
    if (!this.drawn) return chunk;
    this.drawn = '';
    return typeof chunk === 'string' ? ERASE_BELOW + chunk : Buffer.concat([Buffer.from(ERASE_BELOW), chunk]);
  }
}

/**
 * Has a shell erase the live lines if this process is killed. Listening for Ctrl-C ourselves would keep that key
 * from ending an endless loop. Returns a function that calls the shell off.
 */
export function eraseIfKilled(): () => void {
  if (process.platform === 'win32') return () => {};
  // `read` fails when its pipe closes with no line in it, which is when this process dies.
  const shell = spawn('/bin/sh', ['-c', "read line || printf '\\033[J'"], {
    stdio: ['pipe', 'inherit', 'ignore'],
    detached: true,
  });
  const pipe = shell.stdin as Socket | null;
  shell.on('error', () => {}).unref();
  pipe?.on('error', () => {}).unref();
  return () => void pipe?.end('\n');
}
