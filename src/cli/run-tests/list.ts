import type * as Messages from '@cucumber/messages';
import { showPath } from '../../../steps/site';
import { portablePath } from '../../plan/paths';
import type { PlanReader } from '../../plan/reader';
import { listInstead } from '../../plan/request';
import { suitesAround, type PlannedTest } from '../../plan/types';
import { testMark } from '../../run/marks';

/** Has this process print its selected tests, and run none. */
export function listTests(asJson: boolean): void {
  // What the project prints as it loads must not get into the list.
  const write = process.stdout.write.bind(process.stdout);
  process.stdout.write = process.stderr.write.bind(process.stderr);
  listInstead((tests, reader) => {
    // The VS Code extension puts a button beside each suite and outline too.
    const withGroups = (test: PlannedTest): object => ({
      ...toJson(test),
      groups: groupsAround(test, reader),
    });
    const toItem = process.env.FREDASTAIRE_LIST_GROUPS ? withGroups : toJson;
    write(asJson ? `${JSON.stringify(tests.map(toItem), undefined, 2)}\n` : tests.map(toLine).join(''));
    // Mocha writes to the real stream before it exits, to wait until the list is out.
    process.stdout.write = write;
  });
}

function toJson({ id, project, file, line, titles, tags }: PlannedTest): object {
  return { id, project, file: portablePath(file), line, titles, tags };
}

function toLine({ project, file, line, titles: own }: PlannedTest): string {
  const titles = project === undefined ? own : [project, ...own];
  return `${showPath(file)}${line ? `:${line}` : ''}  ${titles.join(' › ').replace(/\p{Cc}+/gu, ' ')}\n`;
}

/** Something that holds tests, and that can be run by its line. */
export interface TestGroup {
  title: string;
  /** 0 if it is not declared in the test's own file. */
  line: number;
}

/** For an editor's tree: the suites around a test from the outermost in, and for a row of examples, its outline. */
function groupsAround(test: PlannedTest, reader: PlanReader): TestGroup[] {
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
