import type { Scenario } from '../gherkin/feature';
import { declaredTest } from '../mocha/runnable';
import { placeOf } from '../plan/places';
import { plannedRunOf, type PlannedRun } from '../plan/planned-run';
import { projectOfSuite } from '../plan/projects';
import type { Addresses } from '../run/addresses';
import type { Recorded } from '../run/events';
import { testMark } from '../run/marks';
import { readLines } from '../text/read';
import type { Places } from './places';
import { plainText } from './text';
import type { FeatureRecord, SuiteRecord, TestRecord } from './types';
import { emptySuite } from './walk';

/** The records of Mocha's suites and tests. Each is made when it is first asked for. */
export class Tree {
  private readonly suites = new Map<Mocha.Suite, SuiteRecord>();
  private readonly tests = new Map<Mocha.Test, TestRecord>();
  /** One scenario of each feature. */
  private readonly samples = new Map<string, Scenario>();

  constructor(
    private readonly root: Mocha.Suite,
    private readonly places: Places,
  ) {}

  private get run(): PlannedRun | undefined {
    return plannedRunOf(this.root);
  }

  suite(suite: Mocha.Suite | undefined = this.root): SuiteRecord {
    let record = this.suites.get(suite);
    if (!record) {
      record = emptySuite(plainText(suite.title));
      this.suites.set(suite, record);
    }
    return record;
  }

  /** A retry has the record of its test. */
  test(test: Mocha.Test): TestRecord {
    return this.tests.get(declaredTest(test)) ?? this.keep(test, this.newRecord(test));
  }

  /** Gives away all the records so far, and starts afresh. */
  take(addresses: Addresses): Recorded['suites'] {
    const addressOf = new Map([...this.tests].map(([test, record]) => [record, addresses.of(test)]));
    const suites = [...this.suites].map(([suite, { before, after, tests }]) => ({
      suite: addresses.of(suite),
      before,
      after,
      tests: tests.map((record) => ({ test: addressOf.get(record), record })),
    }));
    this.suites.clear();
    this.tests.clear();
    return suites;
  }

  /** Adds what `take` has given away, in this process or in a worker. */
  add({ suites, isRepeat }: Recorded, addresses: Addresses): void {
    for (const { suite: address, before, after, tests } of suites) {
      const suite = this.suite(addresses.suite(address));
      for (const { test, record } of tests) {
        if (test !== undefined) this.addAttempts(addresses.test(test), record);
        else if (!isRepeat) suite.tests.push(record);
      }
      if (isRepeat) continue;
      suite.before = suite.before.concat(before);
      suite.after = suite.after.concat(after);
    }
  }

  /** The whole tree in the order of the plan, with the tests that never ran, and without suites that have no test. */
  finish(): SuiteRecord {
    const linked = new Set([this.root]);
    const link = (suite: Mocha.Suite | undefined): void => {
      if (!suite || linked.has(suite)) return;
      linked.add(suite);
      link(suite.parent);
      this.suite(suite).place = this.places.of(placeOf(suite, this.run?.reader?.suiteOf(suite)?.file));
      this.suite(suite.parent).suites.push(this.suite(suite));
    };
    for (const record of this.suites.values()) record.suites = [];
    for (const test of this.run?.tests() ?? []) {
      const record = this.test(test);
      // A worker that dies in an `afterEach` hook has reported its test, and has not handed its record over.
      if (record.status === 'notRun' && this.run?.results.get(test) === 'passed') record.status = 'passed';
      link(test.parent);
    }
    for (const [suite, { tests }] of this.suites) if (tests.length > 0) link(suite);
    for (const [suite, record] of this.suites) {
      if (projectOfSuite(suite)) Object.assign(record, { isProject: true, place: undefined });
    }
    const root = this.suite();
    if (!root.isProject) return root;
    // A root that is named after its project becomes that project's suite, as in a run of several.
    return {
      ...emptySuite(),
      suites:
        root.tests.length + root.suites.length > 0 ? [{ ...root, title: plainText(this.root.title) }] : [],
    };
  }

  private addAttempts(test: Mocha.Test, added: TestRecord): void {
    const known = this.tests.get(test);
    if (!known) return void this.keep(test, added);
    const status = added.status === 'notRun' || known.status === 'failed' ? known.status : added.status;
    const { id, isLate, file } = known;
    Object.assign(known, added, {
      id,
      isLate,
      file,
      status,
      attempts: [...known.attempts, ...added.attempts],
    });
  }

  private newRecord(test: Mocha.Test): TestRecord {
    const { scenario, step } = testMark(test) ?? {};
    const planned = this.run?.reader?.testOf(test);
    return {
      id: undefined,
      isLate: undefined,
      kind: scenario ? 'scenario' : 'test',
      title: plainText(test.title),
      file: '',
      place: step ? this.places.ofSite(step.site) : this.places.of(placeOf(test, planned?.file)),
      tags: planned?.tags.map(plainText) ?? [],
      status: 'notRun',
      attempts: [],
    };
  }

  /** The id and the file are taken from this process's plan. For a test that a hook declares, a worker's may differ. */
  private keep(test: Mocha.Test, record: TestRecord): TestRecord {
    const planned = this.run?.reader?.testOf(test);
    record.id = planned?.id;
    record.isLate = planned?.isLate || undefined;
    record.file = this.places.path(planned?.file);
    const scenario = testMark(test)?.scenario;
    if (scenario) this.samples.set(record.file, scenario);
    this.tests.set(declaredTest(test), record);
    this.suite(test.parent).tests.push(record);
    return record;
  }

  features(): FeatureRecord[] {
    return [...this.samples].flatMap(([file, { location, document }]) => {
      try {
        return { file, source: readLines(location.file, file).join('\n'), document };
      } catch {
        // A test has removed it. Its scenarios are then told as tests in code are.
        return [];
      }
    });
  }
}
