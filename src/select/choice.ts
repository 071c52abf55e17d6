import { showPath } from '../../steps/site';
import { isFeatureFile } from '../gherkin/file-names';
import { codeSpans } from './code-spans';
import { featureSpans } from './feature-spans';
import { testsOfKeys, type LastFailures } from './last-failures';
import type { NamedFile, Request } from './request';
import { testsAtLine } from './spans';
import { testsByFile, testsIn, type TestFilter } from './tree';

/** What a request selects among the tests that this process has loaded. */
export class Choice {
  /** All that was declared, before `.only` or any selection. */
  readonly declared: Map<string, Mocha.Test[]>;
  private readonly lines = new Map<string, Mocha.Test[]>();
  private readonly sets: Set<Mocha.Test>[] = [];

  constructor(
    private readonly root: Mocha.Suite,
    files: Set<string>,
    { named, failed }: Request,
    last: LastFailures,
  ) {
    this.declared = testsByFile(root, files);
    if (named.length > 0) {
      const loaded = named.filter(({ file }) => files.has(file));
      this.sets.push(new Set(loaded.flatMap((each) => this.testsOfNamed(each))));
    }
    if (failed) {
      const again = [...this.declared].flatMap(([file, tests]) => {
        const lists = testsOfKeys(last.files.get(file) ?? new Set(), tests).values();
        return [...new Set(lists)].flat();
      });
      this.sets.push(new Set(again));
    }
  }

  readonly keeps: TestFilter = (test) => this.sets.every((set) => set.has(test));

  /** Once all filters have been applied: a message for each line of which no test is left. */
  emptyLines(runs: TestFilter): string[] {
    const left = new Set(testsIn(this.root).filter(runs));
    return [...this.lines].flatMap(([place, tests]) => {
      if (tests.length === 0) {
        return `${place} selects nothing: no test, suite or scenario with tests holds that line.`;
      }
      if (tests.some((test) => left.has(test))) return [];
      return `${place} selects nothing: its tests are left out by tags, --grep, --failed or .only.`;
    });
  }

  private testsOfNamed({ file, whole, lines }: NamedFile): Mocha.Test[] {
    const all = this.declared.get(file) ?? [];
    if (lines.length === 0) return all;
    const spans = isFeatureFile(file) ? featureSpans(all) : codeSpans(this.root, file);
    const chosen = lines.flatMap((line) => {
      const tests = testsAtLine(spans, line);
      this.lines.set(`${showPath(file)}:${line}`, tests);
      return tests;
    });
    return whole ? all : chosen;
  }
}
