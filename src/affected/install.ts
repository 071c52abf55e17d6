// An entry of its own, for a run that a watch has started. It narrows the run to what its briefing asks for, and leaves
// a trace for the next.
import { printError } from '../../steps/platform';
import { workerNumber } from '../../steps/running/worker-number';
import type { MochaModule } from '../mocha/host';
import { aroundLoading } from '../mocha/run';
import { hasOnly } from '../mocha/suite';
import { realPath } from '../plan/paths';
import { plannedRunOf, type PlannedRun } from '../plan/planned-run';
import { peekAtRequest, sendRequest, type Request } from '../plan/request';
import { joinLists, type ListedInFile } from '../plan/rerun-list';
import { onRun } from '../run/observers';
import { usersOf } from './choose';
import { WatchFolder } from './folder';
import { definedIn, emitDependencies, Tracer, wantedTests } from './tracer';
import type { Briefing } from './types';

/** Call it after the step files are set to load, and before the specs are. */
export function installWatchedRun(host: MochaModule, root: Mocha.Suite, stepFiles: string[]): void {
  onRun(root, emitDependencies);
  if (workerNumber() !== undefined) return;
  const folder = WatchFolder.ofRun() as WatchFolder;
  const briefing = folder.read('briefing');
  let isFocused = false;
  aroundLoading(host, root, async (mocha, proceed) => {
    if (briefing) narrow(mocha, briefing);
    await proceed();
    isFocused = hasOnly(root);
  });
  onRun(root, (run) => {
    const planned = (): PlannedRun => plannedRunOf(root) as PlannedRun;
    const tracer = run.mocha && new Tracer(run, run.mocha, stepFiles);
    run.observe({ close: () => (planned().partial = briefing && describePart(planned(), briefing)) });
    run.follow({
      finish({ incomplete }) {
        const { reader, partial } = planned();
        if (!tracer || !reader || incomplete !== undefined) return;
        if (partial) printError(partial);
        // With `.only` in one spec, what runs of another depends on it.
        folder.write('trace', isFocused ? null : tracer.trace(planned(), reader));
      },
    });
  });
}

/** By now the step files have loaded, so it is known which steps they match. */
function narrow(mocha: Mocha, { listed, steps }: Briefing): void {
  const users = steps ? usersOf(steps, definedIn) : new Map<string, string[]>();
  if (!users) {
    return printError('All tests run, since setup that they share has called a step of the changed file.');
  }
  const files = [...users].map(([file, ids]): [string, ListedInFile] => [file, { ids, filters: [] }]);
  const rerunList = joinLists(listed, { files: Object.fromEntries(files) });
  sendRequest(mocha.options, { ...(peekAtRequest(mocha) as Request), rerunList, needsTests: false });
  const isNeeded = (file: string): boolean => file in rerunList.files || !steps?.specs[file]?.isIndependent;
  mocha.files = mocha.files.filter((file) => isNeeded(realPath(file)));
}

/** Undefined if all tests have run. */
function describePart(planned: PlannedRun, { counts }: Briefing): string | undefined {
  const { reader } = planned;
  if (!reader) return undefined;
  const loaded = new Set(reader.plan.files);
  const total = Object.entries(counts).reduce(
    (sum, [file, count]) => sum + (loaded.has(file) ? 0 : count),
    wantedTests(planned, reader).length,
  );
  const count = planned.tests().filter((test) => !reader.testOf(test).isLate).length;
  if (count >= total) return undefined;
  return `Only ${count} of ${total} tests ran: those that the change can affect, and those that were failing.`;
}
