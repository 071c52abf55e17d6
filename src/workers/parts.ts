// The main process loads all files. A worker loads some at its start, and each other spec when it is first dealt one of
// its tests. What one such load declares is a part. Both processes must have declared the same suites and tests in it.
import { showPath } from '../../steps/site';
import { isFeatureFile } from '../gherkin/file-names';
import { optionsOf } from '../mocha/host';
import { digestOf } from '../plan/hash';
import { nameOf } from '../plan/ids';
import { independenceOf } from '../plan/independence';
import { realPath } from '../plan/paths';
import { peekAtRequest } from '../plan/request';
import type { Contents } from '../plan/tree';
import type { Addressed } from '../run/addresses';

/** A suite or test directly under a root, and then all that is in it, in the order of their addresses. */
export type Branch = [Addressed, ...Addressed[]];

/** Tells the specs that a worker loads late. */
export function latenessOf(mocha: Mocha): (spec: string) => boolean {
  const { delay, file: always } = optionsOf(mocha);
  // Under `--delay`, a spec may declare its tests at any time.
  if (delay) return () => false;
  const isIndependent = independenceOf(always);
  // A worker selects among the tests that hooks declare, and must know which suites a named line stands for.
  const named = peekAtRequest(mocha)?.named.filter(
    ({ file, lines }) => lines.length > 0 && !isFeatureFile(file),
  );
  const withLines = new Set(named?.map(({ file }) => file));
  return (spec) => isIndependent(spec) && !(withLines.size > 0 && withLines.has(realPath(spec)));
}

/** @param root the root, or the suite of a project */
export function branchesOf({ suites, tests }: Contents, root: Mocha.Suite): Branch[] {
  const branches: Branch[] = [];
  const bySuite = new Map<Addressed | undefined, Branch>();
  for (const item of [...suites, ...tests]) {
    const branch = item.parent === root ? ([item] as Branch) : bySuite.get(item.parent);
    if (!branch) continue;
    if (item.parent === root) branches.push(branch);
    else branch.push(item);
    if (!('type' in item)) bySuite.set(item, branch);
  }
  return branches;
}

/** Processes that get the same digest agree on the addresses. */
export function digestOfBranch(branch: Branch): string {
  const positions = new Map<Addressed | undefined, number>(branch.map((item, at) => [item, at]));
  return digestOf(
    branch.map((item) => `${positions.get(item.parent)} ${'type' in item} ${nameOf(item)}`).join('\n'),
  );
}

/** A line for each test and suite, to show a person where two processes differ. */
export function describeBranches(branches: Branch[]): string[] {
  const items = branches.flat();
  const depth = items[0]?.parent?.titlePath().length;
  return [...items.filter((item) => 'type' in item), ...items.filter((item) => !('type' in item))].map(
    (item) => {
      const name = nameOf(item);
      const titles = item.titlePath().slice(depth).join(' › ');
      return `"${titles}"${name === item.title ? '' : ` (${name.replace(/\s+/g, ' ')})`} in ${showPath(item.file ?? '')}`;
    },
  );
}
