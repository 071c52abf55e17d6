// In a worker: what a test prints goes to the main process, which shows it with that test's result.
import { learnSecrets } from '../../steps/secrets/environment';
import type { Report } from './protocol';

type Write = (chunk: unknown, ...rest: unknown[]) => boolean;

const STREAMS = ['stdout', 'stderr'] as const;
// Taken now, since a test may fake it.
const nextTick = process.nextTick.bind(process);

export class OutputCapture {
  private isOn = false;
  private readonly writes = STREAMS.map((name) => {
    const stream = process[name] as { write: Write };
    const original = stream.write;
    stream.write = this.writeOf(name, original.bind(stream));
    return { stream, original, ours: stream.write };
  });

  /** @param send it is called at once, so that what a test prints before it crashes is kept */
  constructor(private readonly send: (output: Report) => void) {}

  capture(isOn: boolean): void {
    this.isOn = isOn;
    // A test may have put back a `write` that it saved before ours was there.
    for (const { stream, original, ours } of this.writes) if (stream.write === original) stream.write = ours;
  }

  private writeOf(stream: (typeof STREAMS)[number], write: Write): Write {
    return (chunk, ...rest) => {
      if (!this.isOn || !(typeof chunk === 'string' || chunk instanceof Uint8Array)) {
        return write(chunk, ...rest);
      }
      // The main process masks this, and must hear of a new secret first.
      learnSecrets();
      const encoding = typeof rest[0] === 'string' ? (rest[0] as BufferEncoding) : undefined;
      if (typeof chunk === 'string' && !encoding) {
        this.send({ type: 'output', stream, text: chunk });
      } else {
        const bytes = typeof chunk === 'string' ? Buffer.from(chunk, encoding) : Buffer.from(chunk);
        this.send({ type: 'output', stream, text: bytes.toString('base64'), isBase64: true });
      }
      const callback = rest.find((each) => typeof each === 'function');
      if (callback) nextTick(callback, null);
      return true;
    };
  }
}
