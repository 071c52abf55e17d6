// What tests print. It is copied on its way out, so it is still printed.
import { StringDecoder } from 'node:string_decoder';
import { maskText } from '../../steps/failures/secrets';
import { learnSecrets } from '../../steps/secrets/environment';
import { plainText } from './text';
import type { StepRecord } from './types';

/** How many characters are kept for one step, hook or test function: half from the start, and half from the end. */
export const MAX_OUTPUT = 20_000;
/** How many characters one process keeps in all. */
export const MAX_ALL_OUTPUT = 20_000_000;
const HALF = MAX_OUTPUT / 2;
/** More is held until secrets are masked, so that no cut parts a secret from the word that marks it. */
const HELD = MAX_OUTPUT;

type Write = (this: unknown, ...args: unknown[]) => unknown;

/** Whoever is printing now. Only one call runs at a time in a process, whichever recorder follows it. */
let listener: ((text: string) => void) | undefined;

/** Puts a function of ours in the place of one stream's `write`. */
class Tap {
  /** Ours for each `write` that is no stub of a test. */
  private readonly wrappers = new Map<Write, Write>();
  private readonly decoder = new StringDecoder();

  constructor(private readonly stream: { write: Write }) {
    this.trustCurrent();
  }

  /** Call it only while no test can have stubbed the stream. */
  trustCurrent(): void {
    const { decoder, stream } = this;
    const original = stream.write;
    this.wrappers.set(original, function write(...args) {
      const result = original.apply(this, args);
      listener?.(textOf(args, decoder));
      return result;
    });
  }

  /** A test's stub stays where it is. A test may also put back a `write` that it saved before ours was there. */
  install(): void {
    const wrapper = this.wrappers.get(this.stream.write);
    if (wrapper) Reflect.set(this.stream, 'write', wrapper);
  }
}

function textOf([chunk, encoding]: unknown[], decoder: StringDecoder): string {
  if (ArrayBuffer.isView(chunk)) return decoder.write(chunk as Uint8Array);
  if (typeof chunk !== 'string') return '';
  const isEncoded = encoding === 'hex' || encoding === 'base64';
  return isEncoded ? decoder.write(Buffer.from(chunk, encoding)) : chunk;
}

const taps = [process.stdout, process.stderr].map((stream) => new Tap(stream as { write: Write }));
let hasStarted = false;

/** Gives each step what is printed while it runs. What a reporter prints comes between calls, and is left out. */
export class OutputKeeper {
  private readonly printed = new Map<StepRecord, Printed>();
  private kept = 0;

  /** @param steps those of a call, of which the last is running */
  start(steps: StepRecord[]): void {
    this.stop();
    // Before the first hook, `write` may have been replaced for good, as by a worker that passes its output on.
    if (!hasStarted) for (const tap of taps) tap.trustCurrent();
    hasStarted = true;
    for (const tap of taps) tap.install();
    listener = (text) => {
      const step = steps.at(-1);
      if (!step || !text) return;
      const printed = this.printed.get(step) ?? new Printed();
      this.printed.set(step, printed);
      printed.add(text);
    };
  }

  stop(): void {
    listener = undefined;
    if (this.printed.size === 0) return;
    learnSecrets();
    for (const [step, printed] of this.printed) {
      if (this.kept >= MAX_ALL_OUTPUT) {
        step.output ??= '… left out, since the run has printed too much …\n';
        continue;
      }
      const text = printed.toText();
      this.kept += text.length;
      step.output = (step.output ?? '') + text;
    }
    this.printed.clear();
  }
}

/** The start and the end of a text of any length. */
export class Printed {
  private head = '';
  private tail = '';
  private dropped = 0;

  add(text: string): void {
    const room = HELD - this.head.length;
    this.head += text.slice(0, room);
    this.tail += text.slice(room);
    if (this.tail.length <= 2 * HELD) return;
    this.dropped += this.tail.length - HELD;
    this.tail = this.tail.slice(-HELD);
  }

  toText(): string {
    if (this.dropped > 0) return cutBetween(cleaned(this.head), cleaned(this.tail), this.dropped);
    const whole = cleaned(this.head + this.tail);
    return whole.length <= MAX_OUTPUT ? whole : cutBetween(whole.slice(0, HALF), whole.slice(HALF), 0);
  }
}

/** Colour codes go first, since they can stand between a secret and its name. */
function cleaned(text: string): string {
  return maskText(plainText(text));
}

function cutBetween(head: string, tail: string, dropped: number): string {
  const start = head.slice(0, HALF).replace(/[\ud800-\udbff]$/, '');
  const end = tail.slice(-HALF).replace(/^[\udc00-\udfff]/, '');
  const count = dropped + head.length - start.length + tail.length - end.length;
  return `${start}\n… ${count} characters left out …\n${end}`;
}
