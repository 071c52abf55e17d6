// In a worker: its end of the two pipes. Messages are gathered, and go out before any code of the user's runs, since that
// code may be the end of the process.
import { Socket } from 'node:net';
import { interruptAll } from '../../steps/running/signals';
import { onNewSecrets } from '../../steps/secrets/environment';
import { Channel } from './channel';
import { OutputCapture } from './output';
import { FROM_WORKER_FD, TO_WORKER_FD, type FromWorker, type ToWorker } from './protocol';

/** Make it before the files load, so that a worker notices if the main process dies. */
export class Outbox {
  private readonly fromMain = new Socket({ fd: TO_WORKER_FD, readable: true, writable: false });
  private readonly toMain = new Socket({ fd: FROM_WORKER_FD, readable: false, writable: true });
  private readonly channel = new Channel<FromWorker, ToWorker>(this.fromMain, this.toMain, (message) =>
    this.receive(message),
  );
  readonly output = new OutputCapture((output) => this.send(output));
  private readonly early: ToWorker[] = [];
  private receive = (message: ToWorker): void => void this.early.push(message);
  /** Whether something is posted that a crash must not lose. */
  private isUrgent = false;

  constructor() {
    // Private to Node, which does the same to standard output. A result must be out before the next test can crash.
    (this.toMain as unknown as { _handle: { setBlocking(is: boolean): void } })._handle.setBlocking(true);
    this.toMain.unref();
    this.setWaiting(false);
    this.fromMain.on('close', () => interruptAll('SIGTERM'));
    onNewSecrets((secrets) => this.send({ type: 'secrets', secrets }));
  }

  /** `listener` first gets the messages that have come so far. */
  listen(listener: (message: ToWorker) => void): void {
    this.receive = listener;
    this.early.splice(0).forEach(listener);
  }

  /** Only waiting for the main process keeps a worker alive. A test that waits for nothing must not. */
  setWaiting(isWaiting: boolean): void {
    if (isWaiting) this.fromMain.ref();
    else this.fromMain.unref();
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
