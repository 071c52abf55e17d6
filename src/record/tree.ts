import type { Scenario } from '../gherkin/feature';
import { declaredTest } from '../mocha/runnable';
import { placeOf } from '../plan/places';
import { plannedRunOf, type PlannedRun } from '../plan/planned-run';
import { testMark } from '../run/marks';
import { readLines } from '../text/read';
import type { Places } from './places';
import { plainText } from './text';
import type { FeatureRecord, SuiteRecord, TestRecord } from './types';
import { emptySuite } from './walk';

/** The records of Mocha's suites and tests. Each is made when it is first asked for. */
export class Tree {
  private suites = new Map<Mocha.Suite, SuiteRecord>();
  private tests = new Map<Mocha.Test, TestRecord>();
  /** One scenario of each feature. */
  private readonly samples = new Map<string, Scenario>();
  private readonly run: PlannedRun | undefined;

  constructor(
    private readonly root: Mocha.Suite,
    private readonly places: Places,
  ) {
    this.run = plannedRunOf(root);
  }

  suite(suite: Mocha.Suite | undefined = this.root): SuiteRecord {
    let record = this.suites.get(suite);
    if (!record) {
      record = emptySuite(plainText(suite.title));
      record.place = this.places.of(placeOf(suite, this.run?.reader?.suiteOf(suite)?.file));
      this.suites.set(suite, record);
    }
    return record;
  }

  /** A retry has the record of its test. */
  test(test: Mocha.Test): TestRecord {
    const declared = declaredTest(test);
    const known = this.tests.get(declared);
    if (known) return known;
    const { scenario, step } = testMark(test) ?? {};
    const planned = this.run?.reader?.testOf(test);
    const record: TestRecord = {
      id: planned?.id,
      isLate: planned?.isLate || undefined,
      kind: scenario ? 'scenario' : 'test',
      title: plainText(test.title),
      file: this.places.path(planned?.file),
      place: step ? this.places.ofSite(step.site) : this.places.of(placeOf(test, planned?.file)),
      tags: planned?.tags.map(plainText) ?? [],
      status: 'notRun',
      attempts: [],
    };
    if (scenario) this.samples.set(record.file, scenario);
    this.tests.set(declared, record);
    this.suite(test.parent).tests.push(record);
    return record;
  }

  /** In a worker: gives away all the records so far, and starts afresh. */
  take(): { suites: Map<Mocha.Suite, SuiteRecord>; tests: Map<Mocha.Test, TestRecord> } {
    const { suites, tests } = this;
    this.suites = new Map();
    this.tests = new Map();
    return { suites, tests };
  }

  /** The whole tree in the order of the plan, with the tests that never ran, and without suites that have no test. */
  finish(): SuiteRecord {
    const linked = new Set([this.root]);
    const link = (suite: Mocha.Suite | undefined): void => {
      if (!suite || linked.has(suite)) return;
      linked.add(suite);
      link(suite.parent);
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
    return this.suite();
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
