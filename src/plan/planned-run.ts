import { isAllowed } from '../../steps/mistakes';
import { optionsOf } from '../mocha/host';
import { statusOf } from '../mocha/run-status';
import { declaredTest } from '../mocha/runnable';
import type { Tally } from '../run/events';
import type { Follower, Observer, RunContext } from '../run/observers';
import type { Runner } from '../run/runner-interface';
import type { Projects } from '../settings/projects';
import { settings } from '../settings/settings';
import { PlanReader } from './reader';
import type { Request } from './request';
import type { Selection } from './select';
import type { Selector } from './selector';
import { admitTests, arrange, testsIn } from './tree';

export type Result = 'passed' | 'failed' | 'skipped';

const latest = new WeakMap<Mocha.Suite, PlannedRun>();

/** The plan of the run that a root suite is in, or was in last. */
export function plannedRunOf(root: Mocha.Suite): PlannedRun | undefined {
  return latest.get(root);
}

/** One run in one process: it reads the plan, selects from it, and at the end compares the results with it. */
export class PlannedRun implements Observer, Follower {
  /** Unset until the files have loaded, and so for good in the main process of Mocha's `--parallel`. */
  reader: PlanReader | undefined = undefined;
  /** Unset where no setting and no request leaves a test out. */
  selection: Selection | undefined = undefined;
  /** The files that Mocha was given, before any was kept from its workers. */
  readonly listedFiles: string[];
  readonly results = new Map<Mocha.Test, Result>();
  projects: Projects | undefined = undefined;
  /** Called when the files have loaded. It may still change the tree. */
  beforeRead: (() => void) | undefined = undefined;
  /** Called when the plan has been read, before Mocha applies `.only`. */
  readonly onRead: ((reader: PlanReader) => void)[] = [];
  /** Has the last word on whether a test that is declared during the run joins the plan. */
  onLateTest: ((test: Mocha.Test) => boolean) | undefined = undefined;
  /** For a run of a watch that has left tests out: a sentence that says so. */
  partial: string | undefined = undefined;
  /** Set while a worker loads a spec, whose tests are in the main process's plan already. */
  isLoading = false;
  /** Called when the tests have been selected, before any runs. */
  readonly onSelected: (() => void)[] = [];
  private readonly selected = new Set<Mocha.Test>();
  /** One for each plan that has ended. Under Mocha's `--parallel` there is a plan for each file. */
  private readonly tallies: Tally[] = [];
  private readonly mocha: Mocha | undefined;
  private runner: Runner | undefined = undefined;

  /** @param dealsFiles whether this is the main process of Mocha's `--parallel` */
  constructor(
    private readonly root: Mocha.Suite,
    private readonly run: RunContext,
    readonly request: Request | undefined,
    private readonly selector: Selector | undefined,
    readonly dealsFiles: boolean,
  ) {
    const { mocha, events, addresses } = run;
    latest.set(root, this);
    this.mocha = mocha;
    this.listedFiles = mocha?.files ?? [];
    if (mocha && selector && dealsFiles) mocha.files = selector.chooseFiles();

    events.on('tally', (tally) => this.tallies.push(tally));
    events.on('test result', ({ test: address, outcome }) => {
      const test = addresses.test(address);
      // A failure stands, whatever comes after it.
      if (outcome !== 'retried' && this.results.get(test) !== 'failed') this.results.set(test, outcome);
    });
  }

  start(runner: Runner): void {
    const options = this.mocha && optionsOf(this.mocha);
    this.runner = runner;
    statusOf(runner).countNotRun = () => (this.dealsFiles ? this.total() : this.tally()).notRun;
    if (this.dealsFiles) {
      statusOf(runner).countFilesNotRun = () => this.countLostFiles();
      runner.prependOnceListener('end', () => {
        if (options?.failZero && this.total().planned === 0) runner.failures ||= 1;
      });
      return;
    }
    statusOf(runner).idOf = (test) => this.reader?.testOf(test).id;
    const read = (): void => {
      this.beforeRead?.();
      this.reader ??= new PlanReader(this.root, this.listedFiles, options?.delay);
      if (this.selector) this.reader.prepare();
      this.selector?.limitOnly(this.reader);
      for (const listener of this.onRead) listener(this.reader);
    };
    if (options?.delay) this.root.once('run', read);
    else read();
    runner.prependOnceListener('start', () => this.select(runner));
  }

  /** The tests that are to run, in their order, with those that have been declared during the run so far. */
  tests(): Mocha.Test[] {
    const { runner, selected } = this;
    // In a plain run nothing listens for new tests, since that would cost every suite something.
    if (runner && this.reader && !this.selector) {
      for (const test of testsIn(this.root).map(declaredTest)) {
        if (!selected.has(test) && runner.matches(test)) selected.add(test);
      }
    }
    return [...selected];
  }

  /** For a test that a worker has admitted. */
  addLate(test: Mocha.Test, running: Mocha.Suite): void {
    this.reader?.testOf(test, running);
    this.selected.add(test);
  }

  /** For a list: the selected tests count as skipped. */
  runNothing(): void {
    for (const test of this.selected) this.results.set(test, 'skipped');
    arrange(this.root, []);
  }

  close(): void {
    if (this.run.role.ownsPlan && !this.dealsFiles) this.run.events.emit(this.tally());
  }

  private countLostFiles(): number {
    return this.dealsFiles ? (this.mocha?.files.length ?? 0) - this.tallies.length : 0;
  }

  private tally(): Tally {
    const tests = this.tests();
    // A program may have given its runner a pattern that Mocha's options do not show.
    const notRun = tests.filter((test) => !this.results.has(test) && this.runner?.matches(test));
    const [first] = notRun;
    return {
      type: 'tally',
      planned: tests.length,
      leftOutByTags: this.selection?.leftOutByTags ?? 0,
      notRun: notRun.length,
      firstNotRun: first && { title: first.fullTitle(), isLate: !this.reader?.tests.includes(first) },
      problems: this.selection?.problems ?? [],
    };
  }

  problem(): string | undefined {
    const { planned, leftOutByTags, notRun, firstNotRun, problems } = this.total();
    if (problems.length > 0) return problems.join('\n');
    if (!this.runner || this.runner.failures > 0) return undefined;
    const emptiness = planned === 0 && this.problemOfEmptyRun(leftOutByTags);
    if (emptiness) return emptiness;
    // Mocha's --watch aborts a run when a file changes.
    if (this.runner.isAborted && this.mocha && optionsOf(this.mocha).watch) return undefined;
    const lost = this.countLostFiles();
    if (lost > 0) return `The workers gave no results for ${lost} of the run's files.`;
    if (!firstNotRun) return undefined;
    if (this.runner.isAborted) return `The run was aborted, and ${notRun} of its tests never ran.`;
    const cause = firstNotRun.isLate
      ? ' It was declared during the run, in a suite whose tests Mocha had already taken. Declare it while its file loads.'
      : '';
    return `${notRun} of the run's tests never ran. The first is "${firstNotRun.title}".${cause}`;
  }

  /** Under Mocha's own command, a run that Mocha's own filters leave empty passes, as in any interface. */
  private problemOfEmptyRun(leftOutByTags: number): string | undefined {
    const { tags, shard } = settings();
    const needsTests = this.request?.needsTests ?? (leftOutByTags > 0 && !shard);
    if (!needsTests || isAllowed('EMPTY_SELECTION')) return undefined;
    const more = this.request?.rerunList ? ', or leave out --failed' : '';
    const advice =
      this.request || !tags
        ? `Check the files that you named, the tags and --grep${more}.`
        : `${tags.source} is ${JSON.stringify(tags.value)}, which leaves out every test. Check that expression.`;
    return `No test is selected. ${advice} [ERR_FREDASTAIRE_EMPTY_SELECTION]`;
  }

  private select(runner: Runner): void {
    const { root, selector, selected } = this;
    const reader = (this.reader ??= new PlanReader(root, this.listedFiles));
    if (!selector || selector.isIdle) {
      const hasPattern = this.mocha && optionsOf(this.mocha).grep;
      for (const test of testsIn(root)) if (!hasPattern || runner.matches(test)) selected.add(test);
    } else {
      const selection = selector.select(reader, runner);
      this.selection = selection;
      for (const test of selection.tests) selected.add(reader.sourceOf(test));
      // With a line that selects nothing, no test of this process runs.
      arrange(root, selection.problems.length > 0 ? [] : [...selected]);
      runner.total = runner.grepTotal(root);
    }
    if (selector) this.admitLateTests(runner, reader);
    for (const listener of this.onSelected) listener();
  }

  private admitLateTests(runner: Runner, reader: PlanReader): void {
    const stop = admitTests(this.root, (test) => {
      // A plug-in may add clones of a test, to try it several times. They count as that test.
      if (declaredTest(test) !== test || this.isLoading) return true;
      const planned = reader.testOf(test, runner.suite);
      const isSelected = this.selection?.admits(planned) ?? runner.matches(test);
      const isAdmitted = isSelected && (this.onLateTest?.(test) ?? true);
      if (isAdmitted) this.selected.add(test);
      return isAdmitted;
    });
    runner.once('end', stop);
  }

  private total(): Omit<Tally, 'type'> {
    const { tallies } = this;
    return {
      planned: tallies.reduce((sum, { planned }) => sum + planned, 0),
      leftOutByTags: tallies.reduce((sum, { leftOutByTags }) => sum + leftOutByTags, 0),
      notRun: tallies.reduce((sum, { notRun }) => sum + notRun, 0),
      firstNotRun: tallies.find(({ firstNotRun }) => firstNotRun)?.firstNotRun,
      problems: tallies.flatMap(({ problems }) => problems),
    };
  }
}
