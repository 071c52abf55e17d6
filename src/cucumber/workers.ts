// A parallel run, as the support code of a suite from cucumber-js expects it.
import { availableParallelism } from 'node:os';
import { codedError } from '../../steps/errors';
import { registry } from '../../steps/registry/store';
import { showPath } from '../../steps/site';
import { isWorkerProcess } from '../mocha/command';
import { usesWorkers } from '../mocha/run';
import { onRun } from '../run/observers';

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
