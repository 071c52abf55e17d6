import type { Scenario } from '../gherkin/feature';
import { declaredTest } from '../mocha/runnable';
import { passesGrep } from '../mocha/runner';
import { testMark } from '../run/marks';
import { tagsOf } from '../run/tags';
import { readLines } from '../text/read';
import { declarationOf } from './declarations';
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
    private readonly runner: Mocha.Runner,
    private readonly root: Mocha.Suite,
    private readonly places: Places,
  ) {}

  suite(suite: Mocha.Suite | undefined = this.root): SuiteRecord {
    let record = this.suites.get(suite);
    if (!record) {
      record = emptySuite(plainText(suite.title));
      record.place = this.places.of(declarationOf(suite));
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
    const record: TestRecord = {
      kind: scenario ? 'scenario' : 'test',
      title: plainText(test.title),
      file: this.places.path(test.file),
      place: step ? this.places.ofSite(step.site) : this.places.of(declarationOf(test)),
      tags: tagsOf(test).map(plainText),
      status: 'notRun',
      attempts: [],
    };
    if (scenario) this.samples.set(record.file, scenario);
    this.tests.set(declared, record);
    this.suite(test.parent).tests.push(record);
    return record;
  }

  /** The whole tree, with the tests that were selected and never reached, and without suites that have no test. */
  finish(suite = this.root): SuiteRecord | undefined {
    for (const test of suite.tests) {
      if (!this.tests.has(declaredTest(test)) && passesGrep(this.runner, test)) this.test(test);
    }
    const children = suite.suites.flatMap((child) => this.finish(child) ?? []);
    if (children.length === 0 && !this.suites.get(suite)?.tests.length) return undefined;
    const record = this.suite(suite);
    record.suites = children;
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
