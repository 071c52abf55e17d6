import { declaredTest } from '../mocha/runnable';

/** The number by which an event names a suite or test. The root is 0. A retry has the number of its test. */
export type Address = number;
export type Addressed = Mocha.Suite | Mocha.Test;

/** The addresses of one run. Each is given out when it is first asked for, unless `fix` has been called. */
export class Addresses {
  private readonly items = new Map<Address, Addressed>();
  private readonly numbers = new Map<Addressed, Address>();
  private isFixed = false;

  constructor(root: Mocha.Suite) {
    this.add(root, 0);
  }

  /** Numbers these by position. Processes that have declared the same then agree on the addresses. */
  fix(items: Addressed[], first: Address): void {
    items.forEach((item, at) => this.add(item, first + at));
    this.isFixed = true;
  }

  add(item: Addressed, address: Address): Address {
    this.items.set(address, item);
    this.numbers.set(item, address);
    return address;
  }

  has(item: Addressed): boolean {
    return this.numbers.has(item);
  }

  /** Once the addresses are fixed, the root stands for what is not known, such as a suite that a plug-in has made up. */
  of(item: Addressed | undefined): Address {
    if (!item) return 0;
    const declared = 'type' in item ? declaredTest(item) : item;
    return this.numbers.get(declared) ?? (this.isFixed ? 0 : this.add(declared, this.items.size));
  }

  at(address: Address): Addressed {
    return this.items.get(address) as Addressed;
  }

  test(address: Address): Mocha.Test {
    return this.at(address) as Mocha.Test;
  }

  suite(address: Address): Mocha.Suite {
    return this.at(address) as Mocha.Suite;
  }
}
