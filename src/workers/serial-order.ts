// In the main process: puts the workers' reports in the order of a serial run. What is at the head of that order is
// passed on as it comes, and the rest waits for its turn.
import { declaredTest } from '../mocha/runnable';
import { hasOnceHooks } from '../mocha/suite';
import { projectSuitesOf } from '../plan/projects';
import type { Report } from './protocol';

/** All that one worker reports of a test, or of a suite's setup or teardown. */
export class ReportGroup {
  readonly reports: Report[] = [];
  isClosed = false;
  /** How many of the reports have been passed on. */
  played = 0;
}

/** What becomes of the reports. */
export interface Receiver {
  beginSuite(suite: Mocha.Suite): void;
  endSuite(suite: Mocha.Suite): void;
  /** Returns a function for the reports of one group. `suite` is set for a setup or teardown. */
  open(suite: Mocha.Suite | undefined, isTeardown: boolean): (report: Report) => void;
}

interface SuiteState {
  /** One of each for every time that a worker has been in the suite. */
  setups: ReportGroup[];
  teardowns: ReportGroup[];
  /** How many workers are in it now. */
  visitors: number;
  /** How many of the tests under it may still be reported. */
  unsettled: number;
  hasBegun: boolean;
  /** A hook has failed, and a serial run would have left out the rest. */
  isCut: boolean;
}

type Progress = Generator<void, void>;

export class SerialOrder {
  private readonly suites = new Map<Mocha.Suite, SuiteState>();
  private readonly tests = new Map<Mocha.Test, ReportGroup>();
  /** Reports that belong to no test or suite. They go out between two others. */
  private readonly loose: ReportGroup[] = [];
  private readonly progress: Progress;
  private readonly rootsOfWorkers: ReadonlyMap<Mocha.Suite, unknown>;
  private isFinishing = false;

  constructor(
    private readonly root: Mocha.Suite,
    tests: readonly Mocha.Test[],
    private readonly receiver: Receiver,
  ) {
    this.rootsOfWorkers = projectSuitesOf(root);
    for (const test of tests) this.expect(test);
    this.progress = this.playSuite(root);
  }

  /** Passes on all that has its turn. */
  advance(): void {
    this.progress.next();
  }

  /** When every worker has ended, and has left its suites: passes on the rest. */
  finish(): void {
    for (const test of this.tests.keys()) this.settle(test);
    this.isFinishing = true;
    this.advance();
  }

  expect(test: Mocha.Test): void {
    this.tests.set(test, new ReportGroup());
    for (let suite = test.parent; suite; suite = suite.parent) this.stateOf(suite).unsettled++;
  }

  groupOf(test: Mocha.Test, repeat?: number): ReportGroup;
  groupOf(test: Mocha.Test): ReportGroup {
    const group = this.tests.get(test);
    return group && !group.isClosed ? group : this.looseGroup(false);
  }

  /** No more will be reported of this test, or of one of its repeats. */
  settle(test: Mocha.Test, repeat?: number): void;
  settle(test: Mocha.Test): void {
    const group = this.tests.get(test);
    if (!group || group.isClosed) return;
    group.isClosed = true;
    for (let suite = test.parent; suite; suite = suite.parent) this.stateOf(suite).unsettled--;
  }

  enter(suite: Mocha.Suite): ReportGroup {
    const group = new ReportGroup();
    this.stateOf(suite).visitors++;
    this.stateOf(suite).setups.push(group);
    return group;
  }

  tearDown(suite: Mocha.Suite): ReportGroup {
    const group = new ReportGroup();
    this.stateOf(suite).teardowns.push(group);
    return group;
  }

  leave(suite: Mocha.Suite): void {
    this.stateOf(suite).visitors--;
  }

  looseGroup(isClosed = true): ReportGroup {
    const group = Object.assign(new ReportGroup(), { isClosed });
    this.loose.push(group);
    return group;
  }

  /** From this point of the order on, the results in a suite are left out. */
  cut(suite: Mocha.Suite): void {
    this.stateOf(suite).isCut = true;
  }

  private *playSuite(suite: Mocha.Suite): Progress {
    const state = this.stateOf(suite);
    if (this.rootsOfWorkers.has(suite) || hasOnceHooks(suite)) {
      while (state.setups.length === 0 && state.unsettled > 0) yield* this.wait();
    }
    // A suite that lies behind a cut was never set up in a serial run. One that the cut is in is still torn down.
    const isLeftOut = this.isCut(suite);
    const playSetups = (): Progress => this.playAll(state.setups, suite, false, isLeftOut);
    yield* playSetups();
    // By position, since the lists may grow.
    for (let at = 0; at < suite.tests.length; at++) {
      const test = declaredTest(suite.tests[at] as Mocha.Test);
      const group = this.tests.get(test);
      while (group && group.reports.length === 0 && !group.isClosed) yield* this.wait();
      if (state.setups.length > 0) yield* playSetups();
      // It has a state already if Mocha has failed it for a hook.
      if (group) {
        yield* this.play(
          group,
          suite,
          this.listenerFor(undefined, false, this.isCut(suite) || test.state !== undefined),
        );
      }
    }
    for (let at = 0; at < suite.suites.length; at++) {
      if (state.setups.length > 0) yield* playSetups();
      yield* this.playSuite(suite.suites[at] as Mocha.Suite);
    }
    while (state.visitors > 0 || (suite === this.root && !this.isFinishing)) yield* this.wait();
    yield* playSetups();
    if (suite === this.root) yield* this.playMissed();
    yield* this.playAll(state.teardowns, suite, true, isLeftOut);
    if (state.hasBegun) this.receiver.endSuite(suite);
  }

  /** Takes the groups that it plays out of the list. */
  private *playAll(
    groups: ReportGroup[],
    suite: Mocha.Suite,
    isTeardown: boolean,
    isLeftOut: boolean,
  ): Progress {
    const state = this.stateOf(suite);
    for (let at = 0; at < groups.length; at++) {
      const group = groups[at] as ReportGroup;
      // Only the first setup is waited for. Another worker may be in a slow one.
      if (!group.isClosed && (state.hasBegun || isLeftOut)) continue;
      if (!isLeftOut) this.begin(suite);
      groups.splice(at--, 1);
      yield* this.play(group, suite, this.listenerFor(suite, isTeardown, isLeftOut));
    }
  }

  /** A test that was declared when the order had passed its place. */
  private *playMissed(): Progress {
    for (const group of this.tests.values()) {
      if (group.played < group.reports.length) {
        yield* this.play(group, this.root, this.listenerFor(undefined, false, false));
      }
    }
    this.playLoose();
  }

  private *play(group: ReportGroup, suite: Mocha.Suite, listener: Listener): Progress {
    for (;;) {
      for (let next = group.reports[group.played]; next; next = group.reports[group.played]) {
        group.played++;
        if (!listener.isLeftOut) this.begin(suite);
        listener.hear(next);
      }
      if (group.isClosed) break;
      yield;
    }
    // A run of many tests must not keep what it has shown.
    group.reports.length = group.played = 0;
  }

  /** What a test that is left out has printed is still shown. */
  private listenerFor(suite: Mocha.Suite | undefined, isTeardown: boolean, isLeftOut: boolean): Listener {
    const hear = this.receiver.open(isLeftOut ? undefined : suite, isTeardown);
    return {
      isLeftOut,
      hear: (report) => (!isLeftOut || report.type === 'output') && hear(report),
    };
  }

  private *wait(): Progress {
    this.playLoose();
    yield;
  }

  private playLoose(): void {
    for (const group of this.loose.splice(0)) {
      const hear = this.receiver.open(undefined, false);
      for (const report of group.reports.splice(0)) hear(report);
      if (!group.isClosed && !this.isFinishing) this.loose.push(group);
    }
  }

  private begin(suite: Mocha.Suite): void {
    const state = this.stateOf(suite);
    if (state.hasBegun) return;
    if (suite.parent && suite !== this.root) this.begin(suite.parent);
    state.hasBegun = true;
    this.receiver.beginSuite(suite);
  }

  private isCut(suite: Mocha.Suite | undefined): boolean {
    return suite !== undefined && (this.stateOf(suite).isCut || this.isCut(suite.parent));
  }

  private stateOf(suite: Mocha.Suite): SuiteState {
    let state = this.suites.get(suite);
    if (!state) {
      state = { setups: [], teardowns: [], visitors: 0, unsettled: 0, hasBegun: false, isCut: false };
      this.suites.set(suite, state);
    }
    return state;
  }
}

interface Listener {
  isLeftOut: boolean;
  hear(report: Report): unknown;
}
