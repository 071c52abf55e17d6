import { showPath } from '../../steps/site';
import { declaredTest } from '../mocha/runnable';
import { digestOf } from '../plan/hash';
import { nameOf } from '../plan/names';
import type { PlanReader } from '../plan/reader';
import type { Addressed } from '../run/observers';

/**
 * Numbers the suites and tests of a process, the root first. Processes with the same digest agree on the numbers. What
 * is declared during the run gets a negative number, which holds for one worker only.
 */
export class Addresses {
  private readonly items: Addressed[];
  private readonly numbers: Map<Addressed, number>;
  private readonly late: Addressed[] = [];

  constructor(private readonly reader: PlanReader) {
    this.items = [...reader.suites, ...reader.tests];
    this.numbers = new Map(this.items.map((item, at) => [item, at]));
  }

  has(item: Addressed): boolean {
    return this.numbers.has(item);
  }

  /** What is not known, such as a suite that a plug-in has made up, stands for the root. */
  of(item: Addressed | undefined): number {
    return (item && this.numbers.get('type' in item ? declaredTest(item) : item)) ?? 0;
  }

  at(address: number): Addressed {
    return (address < 0 ? this.late[-address - 1] : this.items[address]) as Addressed;
  }

  addLate(item: Addressed): number {
    const address = -this.late.push(item);
    this.numbers.set(item, address);
    return address;
  }

  digest(): string {
    return digestOf(this.items.map((item) => `${this.of(item.parent)} ${nameOf(item)}`).join('\n'));
  }

  /** A line for each test and suite, to show a person where two processes differ. */
  describe(): string[] {
    return [...this.reader.tests, ...this.reader.suites].map((item) => {
      const name = nameOf(item);
      const titles = item.titlePath().join(' › ');
      return `"${titles}"${name === item.title ? '' : ` (${name.replace(/\s+/g, ' ')})`} in ${showPath(item.file ?? '')}`;
    });
  }
}
