// Masks secrets in all that goes to standard output and standard error, whoever prints it.
import { isUtf8 } from 'node:buffer';
import { Writable } from 'node:stream';
import { clearTimeout, isExiting, listeners, setTimeout } from '../../steps/platform';
import { ambientFrame } from '../../steps/running/context';
import { knownSecrets, learnSecrets } from '../../steps/secrets/environment';
import { maskSecrets, startOfOpenSecret } from '../../steps/secrets/mask';
import { shared } from '../../steps/shared';

/** For how many milliseconds the start of a secret waits for its rest. */
const PATIENCE = 250;
// eslint-disable-next-line no-control-regex
const ENDS_WITH_CODE = /\x1b\[[\d;?]*[A-Za-z]$/;

interface Written {
  chunk: string | Buffer;
  encoding: BufferEncoding | 'buffer';
}

const state = shared('masked output', () => ({ isInstalled: false, isTesting: false }));

/** It lasts as long as the process, since an error may be printed at its very end. */
export function maskOutput(): void {
  if (state.isInstalled) return;
  state.isInstalled = true;
  for (const stream of [process.stdout, process.stderr]) new StreamMask(stream).install();
}

/** Between the calls of a run, only the reporter prints. Reading the environment for each of its lines would be slow. */
export function spareReporter(runner: Mocha.Runner): void {
  runner.prependOnceListener('start', () => {
    learnSecrets();
    state.isTesting = true;
  });
  runner.prependOnceListener('end', () => (state.isTesting = false));
}

class StreamMask {
  /** The end of an unfinished line, which may be the start of a secret. */
  private held = '';
  private mayHold = true;
  private timer: NodeJS.Timeout | undefined = undefined;

  constructor(private readonly stream: Writable) {}

  /** Listens below `write`. That leaves `write` to the tests, and also catches code that took hold of it earlier. */
  install(): void {
    const { stream } = this;
    const writeMany = stream._writev?.bind(stream);
    if (writeMany) {
      stream._writev = (entries, done) => {
        for (const entry of entries) Object.assign(entry, this.mask(entry));
        writeMany(entries, done);
      };
    }
    // The inherited one only calls `_writev`.
    if (stream._write === Writable.prototype._write) return;
    const writeOne = stream._write.bind(stream);
    stream._write = (chunk: Written['chunk'], encoding, done) => {
      const masked = this.mask({ chunk, encoding });
      writeOne(masked.chunk, masked.encoding as BufferEncoding, done);
    };
  }

  private mask(written: Written): Written {
    if (!state.isTesting || ambientFrame()?.running) learnSecrets();
    if (knownSecrets().size === 0) return written;
    const { chunk, encoding } = written;
    if (typeof chunk === 'string' && /^utf-?8$/i.test(encoding)) return { chunk: this.pass(chunk), encoding };
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk, encoding as BufferEncoding) : chunk;
    // Latin-1 gives back every byte as it was.
    const reading = isUtf8(bytes) ? 'utf8' : 'latin1';
    const masked = Buffer.from(this.pass(bytes.toString(reading), reading), reading);
    return typeof chunk === 'string'
      ? { chunk: masked.toString('latin1'), encoding: 'latin1' }
      : { chunk: masked, encoding };
  }

  /** What can be printed now. */
  private pass(text: string, reading: 'utf8' | 'latin1' = 'utf8'): string {
    const held = reading === 'utf8' ? this.held : Buffer.from(this.held).toString(reading);
    const whole = held + text;
    const isClosed = whole.endsWith('\n') || ENDS_WITH_CODE.test(whole.slice(-20));
    const mayHold = this.mayHold && reading === 'utf8' && !isClosed && !isExiting();
    const end = mayHold ? startOfOpenSecret(whole) : whole.length;
    this.hold(whole.slice(end));
    return maskSecrets(whole.slice(0, end));
  }

  private hold(text: string): void {
    if (this.held) {
      clearTimeout(this.timer);
      listeners.remove('exit', this.release);
    }
    this.held = text;
    if (!text) return;
    this.timer = setTimeout(this.release, PATIENCE);
    listeners.add('exit', this.release);
  }

  private readonly release = (): void => {
    this.mayHold = false;
    // A test may have stubbed the stream's own `write`.
    Writable.prototype.write.call(this.stream, '', 'utf8');
    this.mayHold = true;
  };
}
