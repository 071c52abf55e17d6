// In a worker: loads the late specs, and gives what it has declared the addresses that the main process has for them.
import { setImmediate } from '../../steps/platform';
import type { PlannedRun } from '../plan/planned-run';
import type { PlanReader } from '../plan/reader';
import { arrange, contentsIn } from '../plan/tree';
import type { LateSpec } from '../plan/types';
import type { Addresses } from '../run/addresses';
import { toErrorData } from '../run/error-data';
import { reportable } from '../run/failure';
import { suiteMark } from '../run/marks';
import { wait, type Routine } from '../run/routine';
import type { Runner } from '../run/runner-interface';
import { groupBy } from '../text/group-by';
import { branchesOf, describeBranches, digestOfBranch, type Branch } from './parts';
import type { LatePart, Part, Plan, Refusal } from './protocol';

interface Host {
  load(spec: LateSpec): Promise<void>;
  refuse(refusal: Refusal): void;
}

export class WorkerSpecs {
  private readonly root: Mocha.Suite;
  private readonly reader: PlanReader;
  private readonly waiting = new Map<string, LatePart>();
  /** One spec may import another, and so declare what belongs to a later part. */
  private readonly unclaimed: { branch: Branch; digest: string }[] = [];

  constructor(
    private readonly runner: Runner,
    private readonly planned: PlannedRun,
    private readonly addresses: Addresses,
    private readonly host: Host,
  ) {
    this.root = runner.suite;
    this.reader = planned.reader as PlanReader;
  }

  /** For the files that have loaded at the start. Returns whether they have declared what the plan has. */
  adopt({ loaded, rootAddress, hasLateTests }: Plan): boolean {
    const { root } = this;
    this.addresses.fix([root], rootAddress);
    suiteMark(root).hasLateTests = hasLateTests;
    const claimed = this.claim(loaded, undefined, branchesOf(this.reader, root));
    if (claimed) arrange(root, this.testsOf(loaded));
    return claimed !== undefined;
  }

  expect(parts: LatePart[]): void {
    for (const part of parts) this.waiting.set(part.file, part);
  }

  /** Loads a spec, unless it has loaded. If that fails, it aborts the runner. */
  *load(spec: string): Routine {
    const { root, runner, planned } = this;
    const part = this.waiting.get(spec);
    if (!part) return;
    this.waiting.delete(spec);
    const [suiteCount, testCount, globals] = [root.suites.length, root.tests.length, Object.keys(globalThis)];
    planned.isLoading = true;
    const failure = yield* wait<{ thrown: unknown } | undefined>((done) => {
      this.host.load(part).then(
        () => setImmediate(done, undefined),
        (thrown: unknown) => setImmediate(done, { thrown }),
      );
    });
    planned.isLoading = false;
    if (failure) {
      this.host.refuse({ type: 'load failure', spec, error: toErrorData(reportable(failure.thrown)) });
      return void runner.abort();
    }
    // For `--check-leaks`, which allows the globals of the files that have loaded.
    runner.globals(Object.keys(globalThis).filter((name) => !globals.includes(name)));
    const added = contentsIn(root.suites.slice(suiteCount), root.tests.slice(testCount));
    this.reader.add(added);
    const claimed = this.claim(part, spec, branchesOf(added, root));
    if (claimed) this.arrange(claimed, this.testsOf(part));
    else runner.abort();
  }

  /** Undefined if this process has declared the part otherwise than the main process. */
  private claim(part: Part, spec: string | undefined, added: Branch[]): Branch[] | undefined {
    const { unclaimed, addresses } = this;
    for (const branch of added) unclaimed.push({ branch, digest: digestOfBranch(branch) });
    // From the end, since what a spec imports is declared before its own tests.
    const claimed = part.digests.toReversed().flatMap((wanted) => {
      const at = unclaimed.findLastIndex(({ digest }) => digest === wanted);
      return at < 0 ? [] : unclaimed.splice(at, 1);
    });
    if (claimed.length < part.digests.length || (spec === undefined && unclaimed.length > 0)) {
      return void this.host.refuse({ type: 'different', spec, tests: describeBranches(added) });
    }
    const branches = claimed.reverse().map(({ branch }) => branch);
    addresses.fix(branches.flat(), part.firstAddress);
    const skipped = new Set(part.skipped);
    const test = part.tests.find((address) => addresses.test(address).isPending() && !skipped.has(address));
    return test === undefined ? branches : void this.host.refuse({ type: 'skips', test });
  }

  private testsOf({ tests }: Part): Mocha.Test[] {
    return tests.map((address) => this.addresses.test(address));
  }

  /** Leaves the branches as they would be had they been there from the start. */
  private arrange(branches: Branch[], selected: Mocha.Test[]): void {
    const tops = new Map(branches.flatMap((branch) => branch.map((item) => [item, branch[0]])));
    const byTop = groupBy(selected, (test) => tops.get(test));
    for (const [top] of branches) {
      if (!('type' in top)) arrange(top, byTop.get(top) ?? []);
      if (suiteMark(this.root).isSkipped) top.pending = true;
    }
  }
}
