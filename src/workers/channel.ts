import type { Readable, Writable } from 'node:stream';
import { StringDecoder } from 'node:string_decoder';

// Tests stub these too.
const { parse, stringify } = JSON;

/** Messages over two pipes, one for each way. Each line is a list of them, so that several take one write. */
export class Channel<Outgoing, Incoming> {
  private waiting: Outgoing[] = [];

  constructor(
    input: Readable,
    private readonly output: Writable,
    receive: (message: Incoming) => void,
    afterEach: () => void = () => {},
  ) {
    const decoder = new StringDecoder();
    let rest = '';
    input.on('data', (chunk: Buffer) => {
      const lines = decoder.write(chunk).split('\n');
      lines[0] = rest + lines[0];
      rest = lines.pop() ?? '';
      for (const line of lines) for (const message of parse(line) as Incoming[]) receive(message);
      afterEach();
    });
    // The other process has ended, which its owner hears of in another way.
    for (const pipe of [input, output]) pipe.on('error', () => {});
  }

  /** It goes out with the next `flush`. */
  post(message: Outgoing): void {
    this.waiting.push(message);
  }

  send(message: Outgoing): void {
    this.post(message);
    this.flush();
  }

  flush(): void {
    if (this.waiting.length === 0) return;
    const line = `${stringify(this.waiting)}\n`;
    this.waiting = [];
    if (this.output.writable) this.output.write(line);
  }
}
