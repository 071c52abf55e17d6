import { messageOf } from '../../steps/errors';
import { printError } from '../../steps/platform';
import { showPath } from '../../steps/site';
import { verdict } from '../process/verdict';
import type { RerunState, RerunStates } from '../run/events';
import type { Ending, Follower, RunContext } from '../run/observers';
import { PACKAGE_VARIABLE, readVariable } from '../settings/variables';
import { blame, failureOfHook, type Failure } from './blame';
import { inEachProject } from './ids';
import { emptiedFiles, forgetRun, joinLists, settle, type RerunList } from './rerun-list';
import { readRerunList, writeRerunList } from './rerun-file';
import { realPath } from './paths';
import type { PlannedRun } from './planned-run';
import type { RerunEntry } from './request';

/** Keeps what `--failed` is to run next time. */
export function keepRerunList(run: RunContext, planned: PlannedRun, rerunEntry: RerunEntry): void {
  const { events, addresses } = run;
  if (!run.role.ownsPlan) return;
  const files = run.mocha?.files.map(realPath) ?? [];
  run.follow(new RerunKeeper(run, planned, rerunEntry, files));
  if (planned.dealsFiles) return;

  const failures: Failure[] = [];
  events.on(
    'test result',
    ({ test, outcome }) => outcome === 'failed' && failures.push({ test: addresses.test(test) }),
  );
  // A stray error comes as a hook of whichever suite is open, and its cause may be in any other.
  events.on('hook failure', (event) => event.isStray || failures.push(failureOfHook(event, addresses)));
  run.observe({ close: () => events.emit(rerunStatesOf(planned, failures, files, rerunEntry)) });
}

function rerunStatesOf(
  planned: PlannedRun,
  failures: Failure[],
  files: string[],
  rerunEntry: RerunEntry,
): RerunStates {
  const { reader, results } = planned;
  if (!reader) return { type: 'rerun states', files: [], tests: undefined, failures: [] };
  const blamed = failures.flatMap((failure) => blame(failure, reader) ?? []);
  const blamedTests = new Set(blamed.flatMap(({ tests }) => tests));
  const states = new Map<Mocha.Test, RerunState['state']>();
  for (const test of planned.tests()) {
    // The tests behind a failed step are pending, as those are that were skipped on purpose.
    states.set(test, results.has(test) && !blamedTests.has(test) ? 'cleared' : 'failing');
  }
  const needsIds = rerunEntry.hasEarlierFailures || [...states.values()].includes('failing');
  // What has failed in a project that this run leaves out must stay on the list.
  const declared = needsIds ? inEachProject(reader.plan.tests, planned.projects?.all) : undefined;
  const tests = declared?.map((test): RerunState => {
    const { id, file, loadedBy, titles, tags } = test;
    return { id, file, loadedBy, titles, tags, state: states.get(reader.sourceOf(test)) ?? 'left out' };
  });
  return { type: 'rerun states', files, tests, failures: blamed.map(({ line }) => line) };
}

/** Clears the tests that have passed from the rerun list, and says how to run its failures again. */
class RerunKeeper implements Follower {
  private readonly states: RerunStates[] = [];

  constructor(
    { events }: RunContext,
    private readonly run: PlannedRun,
    private readonly rerunEntry: RerunEntry,
    private readonly dealtFiles: string[],
  ) {
    events.on('rerun states', (states) => this.states.push(states));
  }

  problem(): string | undefined {
    const rerunList = this.run.request?.rerunList;
    const [file] = rerunList ? emptiedFiles(rerunList, this.states) : [];
    if (file === undefined) return undefined;
    return `${showPath(file)} failed last time, and has no test now. Its tests may have moved, so the next --failed runs all others.`;
  }

  finish({ failed, failures: count, incomplete, problems, signal }: Ending): void {
    const failures = this.states.flatMap((each) => each.failures);
    const isOwn = (problem: string): boolean => problem === this.run.problem() || problem === this.problem();
    const hasCrashed = incomplete !== undefined && !signal;
    // No test can be blamed, so none is cleared.
    const isUnclean = hasCrashed || failures.length < count || !problems.every(isOwn);
    if (!isUnclean) this.clear(failed);
    if (failures.length === 0 || signal) return;
    const folder = readVariable(PACKAGE_VARIABLE);
    const lines = [...new Set(failures)].map((failure) => `  ${folder ? `${folder}/` : ''}${failure}`);
    printError(['To run these again, add --failed, or name one by its line:', ...lines].join('\n'));
  }

  private clear(hasFailed: boolean): void {
    const { file, run } = this.rerunEntry;
    // It is read again, since another run may have changed it meanwhile.
    const before = readRerunList(file);
    const dealt = new Set(this.dealtFiles);
    const others = Object.keys(before.files).filter((each) => !dealt.has(each));
    const after = settle(forgetRun(before, run, others), run, this.states);
    this.write(after, hasFailed);
    verdict.onLateFailure(!hasFailed, () => this.write(joinLists(readRerunList(file), before), true));

    const named = new Set(this.run.request?.named.map((each) => each.file));
    const isLeft = Object.keys(after.files).some((each) => named.size === 0 || named.has(each));
    if (this.run.request?.isRerun && !hasFailed && isLeft) {
      printError(
        'Other tests have failed before, and this run left them out. They stay on record for --failed.',
      );
    }
  }

  private write(rerunList: RerunList, hasFailed: boolean): void {
    try {
      writeRerunList(this.rerunEntry.file, rerunList);
    } catch (error) {
      // A folder that is read-only must not fail the run.
      if (hasFailed) printError(`The failures could not be kept for --failed: ${messageOf(error)}`);
    }
  }
}
