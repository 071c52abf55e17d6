// The setting `workers`, as the support code of a suite from cucumber-js expects it.
import { codedError, messageOf } from '../../steps/errors';
import { stopBeforeRun } from '../mocha/command';
import { optionsOf, type MochaModule } from '../mocha/host';
import { aroundRun, usesWorkers } from '../mocha/run';
import { testMark } from '../run/marks';
import { onRun } from '../run/observers';
import { workerRules } from '../run/worker-rules';
import { runHooksAround } from './running/outside-mocha';
import { runtime } from './runtime';
import { support, type Hook } from './support';

export function followPool(host: MochaModule, root: Mocha.Suite): void {
  workerRules.inheritsVariables = true;
  workerRules.variablesOf = (number, count) => ({
    CUCUMBER_PARALLEL: 'true',
    CUCUMBER_TOTAL_WORKERS: String(count),
    CUCUMBER_WORKER_ID: String(number),
    ...runtime().workerVariables,
  });
  onRun(root, (run) => {
    if (run.role.runsTests) return;
    if (runtime().listener ?? hasCoordinatorHooks()) runHooksAround(host, run, isOnCoordinator);
    let problem: string | undefined;
    workerRules.mayJoin = joinRule((error) => {
      problem ??= `The function of setParallelCanAssign threw: ${messageOf(error)}`;
    });
    run.follow({ problem: () => problem });
  });
  aroundRun(host, root, (mocha, proceed) => {
    if (usesWorkers(mocha) || optionsOf(mocha).isWorker) refuseUnderMochasPool();
    return proceed();
  });
}

function isOnCoordinator(hook: Hook): boolean {
  return hook.isOnCoordinator;
}

function hasCoordinatorHooks(): boolean {
  const { BeforeAll, AfterAll } = support();
  return [...BeforeAll, ...AfterAll].some(isOnCoordinator);
}

function joinRule(onError: (error: unknown) => void): typeof workerRules.mayJoin {
  const { canAssign } = support();
  if (!canAssign) return undefined;
  return (tests, running) => {
    const [candidates = [], others = []] = [tests, running].map((list) =>
      list.flatMap((test) => testMark(test)?.scenario?.pickle ?? []),
    );
    try {
      return candidates.every((pickle) => canAssign(pickle, others));
    } catch (error) {
      onError(error);
      // It then runs when nothing else does, which is safe.
      return false;
    }
  };
}

/** Mocha's `--parallel` deals whole files, with no rule, and runs nothing of ours in its main process. */
function refuseUnderMochasPool(): void {
  const name = support().canAssign
    ? 'setParallelCanAssign'
    : hasCoordinatorHooks() && 'HookTarget.COORDINATOR';
  if (!name) return;
  stopBeforeRun(
    codedError('UNSUPPORTED_API', `${name} does not work under Mocha's --parallel. Use --workers.`),
  );
}
