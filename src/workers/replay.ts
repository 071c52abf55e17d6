// In the main process: puts the workers' reports in the order of a serial run. What is at the head of that order is
// passed on as it comes, and the rest waits for its turn.
import { declaredTest } from '../mocha/runnable';
import { hasOnceHooks } from '../mocha/suite';
import type { Report } from './protocol';

/** All that one worker reports of a test, or of a suite's setup or teardown. */
export class Slot<Source> {
  readonly reports: { report: Report; source: Source }[] = [];
  isClosed = false;
  /** How many of the reports have been passed on. */
  played = 0;
}

/** What becomes of the reports. */
export interface Audience<Source> {
  beginSuite(suite: Mocha.Suite): void;
  endSuite(suite: Mocha.Suite): void;
  /** Returns a function for the reports of one slot. `suite` is set for a setup or teardown. */
  open(suite: Mocha.Suite | undefined, isTeardown: boolean): (report: Report, source: Source) => void;
}

interface SuiteState<Source> {
  /** One of each for every time that a worker has been in the suite. */
  setups: Slot<Source>[];
  teardowns: Slot<Source>[];
  /** How many workers are in it now. */
  visitors: number;
  /** How many of the tests under it may still be reported. */
  unsettled: number;
  hasBegun: boolean;
  /** A hook has failed, and a serial run would have left out the rest. */
  isCut: boolean;
}

type Steps = Generator<void, void>;

export class Replay<Source> {
  private readonly suites = new Map<Mocha.Suite, SuiteState<Source>>();
  private readonly tests = new Map<Mocha.Test, Slot<Source>>();
  /** Reports that belong to no test or suite. They go out between two others. */
  private readonly loose: Slot<Source>[] = [];
  private readonly steps: Steps;
  private isFinishing = false;

  constructor(
    private readonly root: Mocha.Suite,
    tests: readonly Mocha.Test[],
    private readonly audience: Audience<Source>,
  ) {
    for (const test of tests) this.expect(test);
    this.steps = this.playSuite(root);
  }

  /** Passes on all that has its turn. */
  advance(): void {
    this.steps.next();
  }

  /** When every worker has ended, and has left its suites: passes on the rest. */
  finish(): void {
    for (const test of this.tests.keys()) this.settle(test);
    this.isFinishing = true;
    this.advance();
  }

  expect(test: Mocha.Test): void {
    this.tests.set(test, new Slot());
    for (let suite = test.parent; suite; suite = suite.parent) this.stateOf(suite).unsettled++;
  }

  slotOf(test: Mocha.Test): Slot<Source> {
    const slot = this.tests.get(test);
    return slot && !slot.isClosed ? slot : this.looseSlot(false);
  }

  /** No more will be reported of this test. */
  settle(test: Mocha.Test): void {
    const slot = this.tests.get(test);
    if (!slot || slot.isClosed) return;
    slot.isClosed = true;
    for (let suite = test.parent; suite; suite = suite.parent) this.stateOf(suite).unsettled--;
  }

  enter(suite: Mocha.Suite): Slot<Source> {
    const slot = new Slot<Source>();
    this.stateOf(suite).visitors++;
    this.stateOf(suite).setups.push(slot);
    return slot;
  }

  tearDown(suite: Mocha.Suite): Slot<Source> {
    const slot = new Slot<Source>();
    this.stateOf(suite).teardowns.push(slot);
    return slot;
  }

  leave(suite: Mocha.Suite): void {
    this.stateOf(suite).visitors--;
  }

  looseSlot(isClosed = true): Slot<Source> {
    const slot = Object.assign(new Slot<Source>(), { isClosed });
    this.loose.push(slot);
    return slot;
  }

  /** From this point of the order on, the results in a suite are left out. */
  cut(suite: Mocha.Suite): void {
    this.stateOf(suite).isCut = true;
  }

  private *playSuite(suite: Mocha.Suite): Steps {
    const state = this.stateOf(suite);
    if (suite === this.root || hasOnceHooks(suite)) {
      while (state.setups.length === 0 && state.unsettled > 0) yield* this.wait();
    }
    // A suite that lies behind a cut was never set up in a serial run. One that the cut is in is still torn down.
    const isLeftOut = this.isCut(suite);
    const playSetups = (): Steps => this.playAll(state.setups, suite, false, isLeftOut);
    yield* playSetups();
    // By position, since the lists may grow.
    for (let at = 0; at < suite.tests.length; at++) {
      const test = declaredTest(suite.tests[at] as Mocha.Test);
      const slot = this.tests.get(test);
      while (slot && slot.reports.length === 0 && !slot.isClosed) yield* this.wait();
      if (state.setups.length > 0) yield* playSetups();
      // It has a state already if Mocha has failed it for a hook.
      if (slot) {
        yield* this.play(
          slot,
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
    if (state.hasBegun) this.audience.endSuite(suite);
  }

  /** Takes the slots that it plays out of the list. */
  private *playAll(
    slots: Slot<Source>[],
    suite: Mocha.Suite,
    isTeardown: boolean,
    isLeftOut: boolean,
  ): Steps {
    const state = this.stateOf(suite);
    for (let at = 0; at < slots.length; at++) {
      const slot = slots[at] as Slot<Source>;
      // Only the first setup is waited for. Another worker may be in a slow one.
      if (!slot.isClosed && (state.hasBegun || isLeftOut)) continue;
      if (!isLeftOut) this.begin(suite);
      slots.splice(at--, 1);
      yield* this.play(slot, suite, this.listenerFor(suite, isTeardown, isLeftOut));
    }
  }

  /** A test that was declared when the order had passed its place. */
  private *playMissed(): Steps {
    for (const slot of this.tests.values()) {
      if (slot.played < slot.reports.length) {
        yield* this.play(slot, this.root, this.listenerFor(undefined, false, false));
      }
    }
    this.playLoose();
  }

  private *play(slot: Slot<Source>, suite: Mocha.Suite, listener: Listener<Source>): Steps {
    for (;;) {
      for (let next = slot.reports[slot.played]; next; next = slot.reports[slot.played]) {
        slot.played++;
        if (!listener.isLeftOut) this.begin(suite);
        listener.hear(next.report, next.source);
      }
      if (slot.isClosed) break;
      yield;
    }
    // A run of many tests must not keep what it has shown.
    slot.reports.length = slot.played = 0;
  }

  /** What a test that is left out has printed is still shown. */
  private listenerFor(
    suite: Mocha.Suite | undefined,
    isTeardown: boolean,
    isLeftOut: boolean,
  ): Listener<Source> {
    const hear = this.audience.open(isLeftOut ? undefined : suite, isTeardown);
    return {
      isLeftOut,
      hear: (report, source) => (!isLeftOut || report.is === 'output') && hear(report, source),
    };
  }

  private *wait(): Steps {
    this.playLoose();
    yield;
  }

  private playLoose(): void {
    for (const slot of this.loose.splice(0)) {
      const hear = this.audience.open(undefined, false);
      for (const { report, source } of slot.reports.splice(0)) hear(report, source);
      if (!slot.isClosed && !this.isFinishing) this.loose.push(slot);
    }
  }

  private begin(suite: Mocha.Suite): void {
    const state = this.stateOf(suite);
    if (state.hasBegun) return;
    if (suite.parent && suite !== this.root) this.begin(suite.parent);
    state.hasBegun = true;
    this.audience.beginSuite(suite);
  }

  private isCut(suite: Mocha.Suite | undefined): boolean {
    return suite !== undefined && (this.stateOf(suite).isCut || this.isCut(suite.parent));
  }

  private stateOf(suite: Mocha.Suite): SuiteState<Source> {
    let state = this.suites.get(suite);
    if (!state) {
      state = { setups: [], teardowns: [], visitors: 0, unsettled: 0, hasBegun: false, isCut: false };
      this.suites.set(suite, state);
    }
    return state;
  }
}

interface Listener<Source> {
  isLeftOut: boolean;
  hear(report: Report, source: Source): unknown;
}
