import type * as Messages from '@cucumber/messages';
import type { PlanReader } from '../plan/reader';
import { suitesAround, type PlannedTest } from '../plan/types';
import { testMark } from '../run/marks';

/** Something that holds tests, and that can be run by its line. */
export interface TestGroup {
  title: string;
  /** 0 if it is not declared in the test's own file. */
  line: number;
}

/** For an editor's tree: the suites around a test from the outermost in, and for a row of examples, its outline. */
export function groupsAround(test: PlannedTest, reader: PlanReader): TestGroup[] {
  const groups = suitesAround(test).map((suite) => ({
    title: suite.title,
    line: suite.file === test.file ? reader.findLine(suite) : 0,
  }));
  const scenario = testMark(reader.sourceOf(test))?.scenario;
  if (!scenario?.location.row) return groups;
  const { line } = scenario.location;
  const children: readonly Messages.FeatureChild[] = scenario.document.feature?.children ?? [];
  const outline = children
    .flatMap((child) => child.rule?.children ?? child)
    .find((child) => child.scenario?.location.line === line)?.scenario;
  return [...groups, { title: outline?.name || scenario.title, line }];
}
