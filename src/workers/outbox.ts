// In a worker: its end of the two pipes. Messages are gathered, and go out before any code of the user's runs, since that
// code may be the end of the process.
import { Socket } from 'node:net';
import { NativePromise } from '../../steps/platform';
import { interruptAll } from '../../steps/running/signals';
import { learnSecrets, onNewSecrets } from '../../steps/secrets/environment';
import {
  Channel,
  FROM_WORKER_FD,
  TO_WORKER_FD,
  type FromWorker,
  type Report,
  type ToWorker,
} from './protocol';

/** Make it before the files load, so that a worker notices if the main process dies. */
export class Outbox {
  private readonly fromMain = new Socket({ fd: TO_WORKER_FD, readable: true, writable: false });
  private readonly toMain = new Socket({ fd: FROM_WORKER_FD, readable: false, writable: true });
  private readonly channel = new Channel<FromWorker, ToWorker>(this.fromMain, this.toMain, (message) =>
    this.receive(message),
  );
  readonly output = new OutputCapture((output) => this.send(output));
  /** Resolves if the main process dies. */
  readonly closed = new NativePromise<undefined>((resolve) =>
    this.fromMain.on('close', () => resolve(undefined)),
  );
  private readonly early: ToWorker[] = [];
  private receive = (message: ToWorker): void => void this.early.push(message);
  /** Whether something is posted that a crash must not lose. */
  private isUrgent = false;
  private waits = 0;

  constructor() {
    // Private to Node, which does the same to standard output. A result must be out before the next test can crash.
    (this.toMain as unknown as { _handle: { setBlocking(is: boolean): void } })._handle.setBlocking(true);
    this.toMain.unref();
    this.fromMain.unref();
    this.fromMain.on('close', () => interruptAll('SIGTERM'));
    onNewSecrets((secrets) => this.send({ type: 'secrets', secrets }));
  }

  /** `listener` first gets the messages that have come so far. */
  listen(listener: (message: ToWorker) => void): void {
    this.receive = listener;
    this.early.splice(0).forEach(listener);
  }

  /**
   * Keeps the process alive until the function that it returns is called. Only waiting for the main process does that: a
   * test that waits for nothing must not hang.
   */
  waitForMain(): () => void {
    this.waits++;
    this.fromMain.ref();
    return () => void (--this.waits === 0 && this.fromMain.unref());
  }

  /** The worker has finished, whatever it was waiting for. */
  stopWaiting(): void {
    this.fromMain.unref();
  }

  /** It goes out with the next `flush` or `send`. */
  post(message: FromWorker): void {
    this.channel.post(message);
    this.isUrgent ||= message.type !== 'hook begin' && message.type !== 'hook end';
  }

  send(message: FromWorker): void {
    this.channel.send(message);
    this.isUrgent = false;
  }

  flush(): void {
    if (this.isUrgent) this.channel.flush();
    this.isUrgent = false;
  }
}

// In a worker: what a test prints goes to the main process, which shows it with that test's result.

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
