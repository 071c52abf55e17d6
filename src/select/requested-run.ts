import { messageOf } from '../../steps/errors';
import { printError } from '../../steps/platform';
import { showPath } from '../../steps/site';
import { optionsOf } from '../mocha/host';
import { usesWorkers } from '../mocha/run';
import type { Ending, ObservedCall, Observer } from '../run/observers';
import { Choice } from './choice';
import { cacheFile, readLastFailures, writeLastFailures, type LastFailures } from './last-failures';
import { Outcomes, type Results } from './outcomes';
import type { Request } from './request';
import { absolutePath, keepTests, testsIn, type TestFilter } from './tree';

/** What one process has to say. A worker has one for each file. */
interface Part extends Results {
  problems: string[];
  selected: number;
}

/** A run under `fredastaire test`: it keeps the tests that were asked for, and the record of failures. */
export class RequestedRun implements Observer<Part> {
  private readonly cache = cacheFile();
  private readonly last = readLastFailures(this.cache);
  private readonly outcomes = new Outcomes();
  private readonly problems: string[] = [];
  private readonly received: Part[] = [];
  private choice: Choice | undefined;
  private selected = 0;
  private failureEvents = 0;

  constructor(
    private readonly mocha: Mocha,
    private readonly request: Request,
  ) {
    if (optionsOf(mocha).isWorker) return;
    const files = new Set(mocha.files.map(absolutePath));
    for (const { file, lines } of request.named.filter((named) => !files.has(named.file))) {
      const places = lines.map((line) => `${showPath(file)}:${line}`);
      this.problems.push(
        ...places.map((place) => `${place} selects nothing: Mocha is told to ignore that file.`),
      );
    }
    // A run that is killed says nothing of its failures, and those on record would then pass for all of them.
    if (!request.failed) this.save({ ...this.last, partial: true });
  }

  /** For the workers. */
  chooseFiles(files: string[]): string[] {
    const { named, failed } = this.request;
    const paths = new Set(named.map(({ file }) => file));
    const isNamed = (path: string): boolean => paths.size === 0 || paths.has(path);
    const hasFailed = (path: string): boolean => !failed || this.last.files.has(path);
    const withLines = new Set(named.filter(({ lines }) => lines.length > 0).map(({ file }) => file));
    return files
      .map(absolutePath)
      .filter((path) => withLines.has(path) || (isNamed(path) && hasFailed(path)));
  }

  chooseTests(files: string[]): void {
    this.choice = new Choice(this.mocha.suite, new Set(files.map(absolutePath)), this.request, this.last);
  }

  /** After every other filter. With a line that selects nothing, no test of this process runs. */
  apply(): void {
    const { choice, mocha } = this;
    if (!choice) return;
    const passesGrep = grepFilterOf(mocha);
    keepTests(mocha.suite, choice.keeps);
    this.problems.push(...choice.emptyLines(passesGrep));
    if (this.problems.length > 0) keepTests(mocha.suite, () => false);
    if (this.request.needsTests) this.selected = testsIn(mocha.suite).filter(passesGrep).length;
  }

  start(runner: Mocha.Runner): void {
    runner.on('fail', () => this.failureEvents++);
    if (!usesWorkers(this.mocha)) this.outcomes.follow(runner);
  }

  callStarted({ runnable, test }: ObservedCall): void {
    this.outcomes.noteCall(runnable, test);
  }

  handOver(): Part {
    const results = this.outcomes.results(
      this.choice?.declared ?? new Map<string, Mocha.Test[]>(),
      this.last,
    );
    return { ...results, problems: this.problems, selected: this.selected };
  }

  receive(part: Part): void {
    this.received.push(part);
  }

  problem(): string | undefined {
    const problems = [...this.problems, ...this.received.flatMap((part) => part.problems)];
    if (problems.length > 0) return problems.join('\n');
    const isEmpty = this.selected === 0 && this.received.every((part) => part.selected === 0);
    if (!this.request.needsTests || !isEmpty) return undefined;
    return `No test is selected. Check the tags and --grep${this.request.failed ? ', or leave out --failed' : ''}.`;
  }

  finish({ incomplete, signal }: Ending): void {
    const parts = [this.handOver(), ...this.received];
    const failures = parts.flatMap((part) => part.failures);
    const files = new Map([...this.last.files].filter(([file]) => !this.request.gone.includes(file)));
    for (const [file, key] of parts.flatMap((part) => part.settled)) files.get(file)?.delete(key);
    for (const [file, key] of parts.flatMap((part) => part.failed)) {
      files.set(file, (files.get(file) ?? new Set<string>()).add(key));
    }
    const hasCrashed = incomplete !== undefined && !signal;
    const staysPartial = this.last.partial && this.request.isPart;
    this.save({ files, partial: staysPartial || hasCrashed || failures.length < this.failureEvents });
    if (failures.length === 0 || signal) return;
    const lines = [...new Set(failures)].map((failure) => `  ${failure}`);
    printError(['To run these again, add --failed, or name one by its line:', ...lines].join('\n'));
  }

  private save(failures: LastFailures): void {
    // Its tests pass without running.
    if (optionsOf(this.mocha).dryRun) return;
    try {
      writeLastFailures(this.cache, failures);
    } catch (error) {
      // A folder that is read-only must not fail the run.
      if (this.failureEvents > 0) {
        printError(`The failures could not be kept for --failed: ${messageOf(error)}`);
      }
    }
  }
}

function grepFilterOf(mocha: Mocha): TestFilter {
  const { grep, invert = false } = mocha.options as { grep?: RegExp; invert?: boolean };
  return (test) => {
    if (!grep) return true;
    const matches = test.fullTitle().search(grep) >= 0;
    return matches !== invert;
  };
}
