// The main process and each worker load the files by themselves, and must have declared the same suites and tests.
import { showPath } from '../../steps/site';
import { digestOf } from '../plan/hash';
import { nameOf } from '../plan/ids';
import type { PlanReader } from '../plan/reader';
import type { Addressed } from '../run/addresses';
import { isWithin } from './jobs';

/** All that has been declared, in the order of its addresses. `root` may be the suite of a project, and comes first. */
export function declaredIn({ suites, tests }: PlanReader, root: Mocha.Suite): Addressed[] {
  return [
    ...suites.filter((suite) => isWithin(suite, root)),
    ...tests.filter(({ parent }) => isWithin(parent, root)),
  ];
}

/** Processes that get the same digest agree on the addresses. */
export function digestOfDeclared(items: Addressed[]): string {
  const positions = new Map<Addressed | undefined, number>(items.map((item, at) => [item, at]));
  return digestOf(
    items
      .slice(1)
      .map((item) => `${positions.get(item.parent)} ${nameOf(item)}`)
      .join('\n'),
  );
}

/** A line for each test and suite, to show a person where two processes differ. */
export function describeDeclared([root, ...items]: Addressed[]): string[] {
  const depth = root?.titlePath().length;
  return [...items.filter((item) => 'type' in item), ...items.filter((item) => !('type' in item))].map(
    (item) => {
      const name = nameOf(item);
      const titles = item.titlePath().slice(depth).join(' › ');
      return `"${titles}"${name === item.title ? '' : ` (${name.replace(/\s+/g, ' ')})`} in ${showPath(item.file ?? '')}`;
    },
  );
}
