// What a worker is told before its first job.
import { fixtureHost } from '../../steps/fixtures/ask';
import { projectSuitesOf } from '../plan/projects';
import type { PlanReader } from '../plan/reader';
import type { Addresses } from '../run/addresses';
import { isWithin } from './jobs';
import type { Plan } from './protocol';
import { placeOfHandler } from './run-fixtures';
import { declaredIn, digestOfDeclared } from './same-tests';

export type ProjectPlan = Omit<Plan, 'firstLateAddress'>;

/** One for each project, by the suite that a worker's root stands for. This gives the declared tests their addresses. */
export function plansOf(
  root: Mocha.Suite,
  reader: PlanReader,
  addresses: Addresses,
  selected: Mocha.Test[],
  variables: Plan['variables'],
): Map<Mocha.Suite, ProjectPlan> {
  const plans = new Map<Mocha.Suite, ProjectPlan>();
  for (const [suite, { name, parameters }] of projectSuitesOf(root)) {
    const declared = declaredIn(reader, suite);
    const firstAddress = suite === root ? 0 : 1 + plans.size * declared.length;
    addresses.fix(declared, firstAddress);
    const tests = selected.filter(({ parent }) => isWithin(parent, suite));
    plans.set(suite, {
      type: 'plan',
      digest: digestOfDeclared(declared),
      variables,
      project: { name, parameters },
      firstAddress,
      failureHandlerAt: placeOfHandler(fixtureHost.scopeOfSetup),
      tests: tests.map((test) => addresses.of(test)),
      skipped: tests.filter((test) => test.isPending()).map((test) => addresses.of(test)),
    });
  }
  return plans;
}
