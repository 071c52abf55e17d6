import { messageOf } from '../../steps/errors';
import { printError } from '../../steps/platform';
import { showPath } from '../../steps/site';
import type { Runnable } from '../mocha/runnable';
import { onLateFailure } from '../process/exit';
import type { Ending, Observer } from '../run/observers';
import { blame, failureOf, type Failure } from './blame';
import { emptiedFiles, forgetRun, joinOwed, settle, type Account, type Fate, type Owed } from './owed';
import { readOwed, writeOwed } from './owed-file';
import { realPath } from './paths';
import type { PlannedRun } from './planned-run';
import type { Ledger } from './request';

/** What one process has to say. A worker of Mocha's `--parallel` has one for each file. */
interface Statement {
  account: Account;
  /** For each failure that belongs to some tests, its place and its title. */
  failures: string[];
}

/** Pays off what a run owes, once its results are in, and says how to run its failures again. */
export class LedgerKeeper implements Observer<Statement> {
  private readonly failures: Failure[] = [];
  private readonly received: Statement[] = [];
  private readonly dealtFiles: string[];
  private own: Statement | undefined = undefined;

  constructor(
    mocha: Mocha,
    private readonly run: PlannedRun,
    private readonly ledger: Ledger,
  ) {
    this.dealtFiles = mocha.files.map(realPath);
  }

  start(runner: Mocha.Runner): void {
    if (this.run.dealsFiles) return;
    runner.on('fail', (runnable: Runnable) => {
      const failure = failureOf(runnable);
      if (failure) this.failures.push(failure);
    });
  }

  handOver(): Statement {
    const { reader, results } = this.run;
    if (!reader) return { account: { files: [], tests: undefined }, failures: [] };
    const blamed = this.failures.flatMap((failure) => blame(failure, reader) ?? []);
    const held = new Set(blamed.flatMap(({ tests }) => tests));
    const fates = new Map<Mocha.Test, Fate>();
    for (const test of this.run.tests()) {
      // The tests behind a failed step are pending, as those are that were skipped on purpose.
      fates.set(test, results.has(test) && !held.has(test) ? 'paid' : 'unpaid');
    }
    const needsIds = this.ledger.hasEarlierDebt || [...fates.values()].includes('unpaid');
    const tests = needsIds ? reader.plan.tests : undefined;
    const account: Account = {
      files: this.dealtFiles,
      tests: tests?.map((test) => {
        const { id, file, loadedBy, titles, tags } = test;
        return { id, file, loadedBy, titles, tags, fate: fates.get(reader.sourceOf(test)) ?? 'left out' };
      }),
    };
    return { account, failures: blamed.map(({ line }) => line) };
  }

  receive(statement: Statement): void {
    if (this.run.dealsFiles) this.received.push(statement);
  }

  problem(): string | undefined {
    const owed = this.run.request?.owed;
    const [file] = owed
      ? emptiedFiles(
          owed,
          this.statements().map(({ account }) => account),
        )
      : [];
    if (file === undefined) return undefined;
    return `${showPath(file)} failed last time, and has no test now. Its tests may have moved, so the next --failed runs all others.`;
  }

  finish({ failed, failures: count, incomplete, problems, signal }: Ending): void {
    const failures = this.statements().flatMap((statement) => statement.failures);
    const isOwn = (problem: string): boolean => problem === this.run.problem() || problem === this.problem();
    const hasCrashed = incomplete !== undefined && !signal;
    // No test can be blamed, so none is paid off.
    const isUnclean = hasCrashed || failures.length < count || !problems.every(isOwn);
    if (!isUnclean) this.pay(failed);
    if (failures.length === 0 || signal) return;
    const lines = [...new Set(failures)].map((failure) => `  ${failure}`);
    printError(['To run these again, add --failed, or name one by its line:', ...lines].join('\n'));
  }

  private statements(): Statement[] {
    this.own ??= this.handOver();
    return [this.own, ...this.received];
  }

  private pay(hasFailed: boolean): void {
    const { file, run } = this.ledger;
    // It is read again, since another run may have changed it meanwhile.
    const before = readOwed(file);
    const dealt = new Set(this.dealtFiles);
    const others = Object.keys(before.files).filter((each) => !dealt.has(each));
    const accounts = this.statements().map(({ account }) => account);
    const after = settle(forgetRun(before, run, others), run, accounts);
    this.write(after, hasFailed);
    onLateFailure(!hasFailed, () => this.write(joinOwed(readOwed(file), before), true));

    const named = new Set(this.run.request?.named.map((each) => each.file));
    const isLeft = Object.keys(after.files).some((each) => named.size === 0 || named.has(each));
    if (this.run.request?.isRerun && !hasFailed && isLeft) {
      printError(
        'Other tests have failed before, and this run left them out. They stay on record for --failed.',
      );
    }
  }

  private write(owed: Owed, hasFailed: boolean): void {
    try {
      writeOwed(this.ledger.file, owed);
    } catch (error) {
      // A folder that is read-only must not fail the run.
      if (hasFailed) printError(`The failures could not be kept for --failed: ${messageOf(error)}`);
    }
  }
}
