// In the main process: what the workers of one project are told of its tests.
import { fixtureHost } from '../../steps/fixtures/ask';
import type { Project } from '../../steps/running/project';
import { showPath } from '../../steps/site';
import { isFeatureFile } from '../gherkin/file-names';
import { loadingFileOf } from '../plan/loading-file';
import { realPath } from '../plan/paths';
import { projectSuitesOf } from '../plan/projects';
import type { PlanReader } from '../plan/reader';
import { isWithin } from '../plan/tree';
import type { LateSpec } from '../plan/types';
import type { Address, Addressed, Addresses } from '../run/addresses';
import { groupBy } from '../text/group-by';
import { readLines } from '../text/read';
import { differentTests, failedLoad, skippedTest } from './failures';
import { branchesOf, describeBranches, digestOfBranch, type Branch } from './parts';
import type { LatePart, Part, Plan, Refusal } from './protocol';
import { placeOfHandler } from './run-fixtures';

/** One for each project, by the suite that a worker's root stands for. This gives the declared tests their addresses. */
export function plansOf(
  root: Mocha.Suite,
  reader: PlanReader,
  addresses: Addresses,
  selected: Mocha.Test[],
  isLate: (spec: string) => boolean,
): Map<Mocha.Suite, ProjectPlan> {
  const plans = new Map<Mocha.Suite, ProjectPlan>();
  const lateSpecOf = (item: Addressed): string | undefined => {
    const spec = loadingFileOf(item);
    return spec !== undefined && isLate(spec) ? spec : undefined;
  };
  let next = 1;
  for (const [suite, { name, parameters }] of projectSuitesOf(root)) {
    const branches = groupBy(branchesOf(reader, suite), ([item]) => lateSpecOf(item));
    const declared = [...(suite === root ? [] : [suite]), ...[...branches.values()].flat(2)];
    addresses.fix(declared, next);
    next += declared.length;
    const tests = groupBy(
      selected.filter(({ parent }) => isWithin(parent, suite)),
      lateSpecOf,
    );
    plans.set(suite, new ProjectPlan({ name, parameters }, addresses.of(suite), addresses, branches, tests));
  }
  return plans;
}

export class ProjectPlan {
  private readonly loaded: Part;
  private readonly parts = new Map<string, LatePart>();

  /** `branches` and `selected` are by their late spec. */
  constructor(
    readonly project: Project,
    private readonly rootAddress: Address,
    private readonly addresses: Addresses,
    private readonly branches: Map<string | undefined, Branch[]>,
    private readonly selected: Map<string | undefined, Mocha.Test[]>,
  ) {
    this.loaded = this.makePart(undefined);
    for (const spec of selected.keys()) {
      if (spec !== undefined) this.parts.set(spec, { ...this.makePart(spec), ...readSpec(spec) });
    }
  }

  message(variables: Plan['variables'], firstLateAddress: Address): Plan {
    return {
      type: 'plan',
      loaded: this.loaded,
      hasLateTests: [...this.parts.values()].some(({ tests, skipped }) => tests.length > skipped.length),
      variables,
      project: this.project,
      rootAddress: this.rootAddress,
      firstLateAddress,
      failureHandlerAt: placeOfHandler(fixtureHost.scopeOfSetup),
    };
  }

  lateSpecsOf(tests: Mocha.Test[]): string[] {
    const specs = new Set(tests.map((test) => loadingFileOf(test) ?? ''));
    return [...specs].filter((spec) => this.parts.has(spec));
  }

  partOf(spec: string): LatePart {
    return this.parts.get(spec) as LatePart;
  }

  errorOf(refusal: Refusal, worker: number): Error {
    if (refusal.type === 'skips') return skippedTest(worker, this.addresses.test(refusal.test));
    if (refusal.type === 'load failure') return failedLoad(worker, refusal.spec, refusal.error);
    return differentTests(worker, describeBranches(this.branches.get(refusal.spec) ?? []), refusal.tests);
  }

  private makePart(spec: string | undefined): Part {
    const [branches, tests] = [this.branches.get(spec) ?? [], this.selected.get(spec) ?? []];
    const addressOf = (item: Addressed | undefined): Address => this.addresses.of(item);
    return {
      digests: branches.map(digestOfBranch),
      firstAddress: addressOf(branches[0]?.[0]),
      tests: tests.map(addressOf),
      skipped: tests.filter((test) => test.isPending()).map(addressOf),
    };
  }
}

function readSpec(file: string): LateSpec {
  if (!isFeatureFile(file)) return { file, feature: undefined };
  const path = realPath(file);
  return { file, feature: { path, text: readLines(path, showPath(path), false).join('\n') } };
}
