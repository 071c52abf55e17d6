// The part of snapshots that every run loads. The rest is in `engine.ts`, which loads on first use.
import { dirname, join } from 'node:path';
import { codedError } from '../../steps/errors';
import { fs, isDiskMocked } from '../../steps/platform';
import { frameFor } from '../../steps/running/context';
import { stopBeforeRun } from '../mocha/command';
import { onRun, type RunContext } from '../run/observers';
import { settings, variableOf } from '../settings/settings';
import type * as Engine from './engine';
import { checkOptions, type SnapshotOptions } from './options';

const runs = new WeakMap<Mocha.Suite, RunContext>();

/**
 * Compares a text, a value or the bytes of a PNG with the snapshot that is stored for this test. A missing snapshot fails.
 * Only `--update-snapshots` writes one.
 *
 * @example
 * addSteps({ 'the page looks right': async () => matchSnapshot(await (await page()).screenshot()) });
 */
export function matchSnapshot(value: unknown, options: SnapshotOptions = {}): void {
  checkOptions(options);
  const frame = frameFor('matchSnapshot() was called', 'Call it from one.');
  if (isDiskMocked()) {
    throw codedError(
      'FILE_UNREADABLE',
      'matchSnapshot() cannot work while the disk is mocked. Restore the disk first.',
    );
  }
  engine().match(value, options, frame, (root) => runs.get(root));
}

export function installSnapshots(root: Mocha.Suite): void {
  const { updateSnapshots } = settings();
  if (updateSnapshots?.value && updateSnapshots.source !== variableOf('updateSnapshots')) {
    const message = `${updateSnapshots.source} would let every snapshot pass in every run. Remove it, and pass --update-snapshots when you mean it.`;
    stopBeforeRun(codedError('INVALID_SETTING', message));
  }
  onRun(root, (run) => {
    runs.set(root, run);
    /** By path, whether it was written. */
    const used = new Map<string, boolean>();
    run.events.on('snapshot', ({ path, isWritten }) => used.set(path, isWritten || used.get(path) === true));
    const folders = new Set(run.mocha?.files.map((file) => join(dirname(file), '__snapshots__')));
    run.follow({
      finish({ failed }) {
        const hasAny = used.size > 0 || [...folders].some((folder) => fs.existsSync(folder));
        if (hasAny && !isDiskMocked()) engine().finish(root, run, used, failed);
      },
    });
  });
}

function engine(): typeof Engine {
  return require('./engine') as typeof Engine;
}
