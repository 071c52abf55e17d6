import { showPath } from '../../../steps/site';
import { groupsAround } from '../../inspect/groups';
import { portablePath } from '../../plan/paths';
import { listInstead } from '../../plan/request';
import type { PlannedTest } from '../../plan/types';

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

function toJson({ id, file, line, titles, tags }: PlannedTest): object {
  return { id, file: portablePath(file), line, titles, tags };
}

function toLine({ file, line, titles }: PlannedTest): string {
  return `${showPath(file)}${line ? `:${line}` : ''}  ${titles.join(' › ').replace(/\p{Cc}+/gu, ' ')}\n`;
}
