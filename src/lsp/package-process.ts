import { planLoad, type ServerArguments } from '../inspect/editing/load-plan';
import type { Questions } from '../inspect/editing/types';
import { startLoading, type Answer } from '../inspect/loading-process';
import type { Child } from '../process/child';

export interface LoadOptions extends ServerArguments {
  /** How long a load, or one answer, may take. */
  seconds: number;
}

const SILENT_END =
  'The process ended before the project had loaded. Look for process.exit(), or for an await that never ends.';
const MOST_ERROR_TEXT = 20_000;
const SECONDS_TO_EXIT = 5;

/** The process has ended. The message is what it last wrote to standard error, or that it hung. */
export class ProcessEnded extends Error {}

/** One load of a package, in a process of its own. */
export class PackageProcess {
  /** Rejects with `ProcessEnded` if the package does not load. */
  readonly loaded: Promise<unknown>;
  readonly ended: Promise<void>;
  /** Whether it is loaded through its own cucumber-js. */
  readonly isCucumber: boolean;
  private readonly child: Child;
  private readonly waiting: { resolve(value: unknown): void; reject(error: Error): void }[] = [];
  private timer: NodeJS.Timeout | undefined;
  private isLoaded = false;
  private errorText = '';
  private end: ProcessEnded | undefined;

  constructor(
    folder: string,
    private readonly options: LoadOptions,
  ) {
    const { launch, request } = planLoad(folder, options);
    this.isCucumber = request.command === 'cucumber';
    this.child = startLoading(launch, request, (answer) => this.take(answer));
    this.child.process.stderr?.setEncoding('utf8').on('data', (text: string) => {
      this.errorText = (this.errorText + text).slice(-MOST_ERROR_TEXT);
    });
    this.ended = this.child.ended.then(({ error }) =>
      this.fail(error?.message ?? (this.errorText.trim() || SILENT_END)),
    );
    this.loaded = this.nextAnswer();
  }

  ask<Name extends keyof Questions>(
    name: Name,
    ...args: Parameters<Questions[Name]>
  ): Promise<ReturnType<Questions[Name]>> {
    if (this.end) return Promise.reject(this.end);
    this.child.process.stdin?.write(`${JSON.stringify([name, ...args])}\n`);
    return this.nextAnswer() as Promise<ReturnType<Questions[Name]>>;
  }

  /** A process that has loaded answers what it has been asked, and then exits. Any other is killed. */
  stop(): Promise<void> {
    this.child.process.stdin?.end();
    const timer = setTimeout(() => this.child.kill(), this.isLoaded ? SECONDS_TO_EXIT * 1000 : 0);
    return this.ended.then(() => clearTimeout(timer));
  }

  private nextAnswer(): Promise<unknown> {
    if (this.waiting.length === 0) this.startTimer();
    return new Promise((resolve, reject) => this.waiting.push({ resolve, reject }));
  }

  private take({ value, error }: Answer): void {
    this.isLoaded = true;
    this.errorText = '';
    const asker = this.waiting.shift();
    clearTimeout(this.timer);
    if (this.waiting.length > 0) this.startTimer();
    if (error === undefined) asker?.resolve(value);
    else asker?.reject(new Error(error));
  }

  private startTimer(): void {
    const { seconds } = this.options;
    this.timer = setTimeout(() => {
      this.fail(
        this.isLoaded
          ? `Matching a step took over ${seconds} s. Look for a matcher or a RegExp that never ends.`
          : `Loading took over ${seconds} s. Look for an endless loop or await, or raise --load-timeout.`,
      );
      this.child.kill();
    }, seconds * 1000);
  }

  private fail(message: string): void {
    clearTimeout(this.timer);
    this.end ??= new ProcessEnded(message);
    for (const asker of this.waiting.splice(0)) asker.reject(this.end);
  }
}
