// The main process and each worker load the files by themselves, and must have declared the same suites and tests.
import { showPath } from '../../steps/site';
import { digestOf } from '../plan/hash';
import { nameOf } from '../plan/ids';
import type { PlanReader } from '../plan/reader';
import type { Addresses } from '../run/addresses';

/** Gives all that has been declared its address. Processes that get the same digest agree on the addresses. */
export function fixAddresses(addresses: Addresses, { suites, tests }: PlanReader): string {
  const items = [...suites, ...tests];
  addresses.fix(items);
  return digestOf(items.map((item) => `${addresses.of(item.parent)} ${nameOf(item)}`).join('\n'));
}

/** A line for each test and suite, to show a person where two processes differ. */
export function describeTests({ suites, tests }: PlanReader): string[] {
  return [...tests, ...suites].map((item) => {
    const name = nameOf(item);
    const titles = item.titlePath().join(' › ');
    return `"${titles}"${name === item.title ? '' : ` (${name.replace(/\s+/g, ' ')})`} in ${showPath(item.file ?? '')}`;
  });
}
