import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { addSteps, cleanup, world } from 'fredastaire';

/** Runs a shell script on a target. Values go in as arguments, so the shell never reads them as code. */
async function shell(target: string, script: string, ...args: string[]): Promise<void> {
  await promisify(execFile)('sh', ['-c', script, 'sh', ...args], { cwd: join(world.folder, target) });
}

export const steps = addSteps({
  'the targets {}': async (names) => {
    const folder = await mkdtemp(join(tmpdir(), 'roll-out-'));
    cleanup(() => rm(folder, { recursive: true }));
    world.folder = folder;
    world.targets = names.split(/,\s*/);
    for (const target of world.targets) await mkdir(join(folder, target));
  },
  'the target is locked': (target: string) => shell(target, 'touch LOCK'),
  'release {word} is unpacked': (version, target: string) =>
    shell(
      target,
      'if [ -e LOCK ]; then echo "locked for maintenance" >&2; exit 1; fi; mkdir "$1" && echo "$1" > "$1/VERSION"',
      version,
    ),
  'release {word} is switched on': (version, target: string) =>
    shell(target, 'ln -sfn "$1" current', version),
  'release {word} is live': async (version, target: string) =>
    (await readFile(join(world.folder, target, 'current/VERSION'), 'utf8')).trim() === version,
});

type RollOutSteps = typeof steps;

declare module 'fredastaire' {
  interface Steps extends RollOutSteps {}
  interface World {
    folder: string;
    targets: string[];
  }
}
