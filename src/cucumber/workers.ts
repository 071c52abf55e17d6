// A run on workers or under Mocha's `--parallel`, as the support code of a suite from cucumber-js expects it.
import { availableParallelism } from 'node:os';
import { codedError, messageOf } from '../../steps/errors';
import { registry } from '../../steps/registry/store';
import { showPath } from '../../steps/site';
import { isWorkerProcess, stopBeforeRun } from '../mocha/command';
import { optionsOf, type MochaModule } from '../mocha/host';
import { aroundRun, usesWorkers } from '../mocha/run';
import { testMark } from '../run/marks';
import { onRun } from '../run/observers';
import { workerRules } from '../run/worker-rules';
import { runHooksAround } from './running/outside-mocha';
import { runtime } from './runtime';
import { support, type Hook } from './support';

/** Suites read these to give each worker a port or a database of its own, often as their files load. */
export function setWorkerVariables(): void {
  if (!isWorkerProcess()) return;
  process.env.CUCUMBER_PARALLEL = 'true';
  process.env.CUCUMBER_WORKER_ID = process.env.MOCHA_WORKER_ID ?? '0';
}

/** Only the main process knows how many workers there will be before their files load. They inherit its variables. */
export function passOnWorkerCount(root: Mocha.Suite): void {
  onRun(root, ({ mocha }) => {
    if (!mocha || !usesWorkers(mocha)) return;
    process.env.CUCUMBER_TOTAL_WORKERS = String(
      mocha.options.jobs ?? Math.max(availableParallelism() - 1, 1),
    );
  });
}

/** A worker loads one spec at a time, so features would run without the hooks of another, and might pass for that. */
export function refuseSupportInSpecs(root: Mocha.Suite): void {
  if (!isWorkerProcess()) return;
  let before = registry.additions;
  root.on('pre-require', () => (before = registry.additions));
  root.on('post-require', (_context, file) => {
    if (registry.additions === before) return;
    throw codedError(
      'INVALID_SETTING',
      `${showPath(file)} loads as a spec, so under --parallel the features would miss the hooks and the world that it ` +
        'sets up. Name the file that defines them in the setting "steps".',
    );
  });
}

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
