import { across, addSteps, cleanup, step, world } from 'fredastaire';
import { shell } from './shell';

/** Runs a script in the folder that the roll-out has on a target. */
function inFolder(target: string, script: string, ...values: string[]): Promise<string> {
  return shell(target, `set -e; cd "$1"; shift; ${script}`, world.folders[target], ...values);
}

export const steps = addSteps({
  'the targets {}': async (names) => {
    world.targets = names.split(/,\s*/);
    world.folders = {};
    await step('the target has a folder', across(world.targets));
  },
  'the target has a folder': async (target: string) => {
    const folder = await shell(target, 'mktemp -d "${TMPDIR:-/tmp}/roll-out-XXXXXX"');
    cleanup(() => shell(target, 'rm -r -- "$1"', folder));
    world.folders[target] = folder;
  },
  'the target is locked': (target: string) => inFolder(target, 'touch LOCK'),
  'release {word} is unpacked': (version, target: string) =>
    inFolder(
      target,
      'if [ -e LOCK ]; then echo "locked for maintenance" >&2; exit 1; fi; mkdir -- "$1"; printf %s "$1" > "$1/VERSION"',
      version,
    ),
  'release {word} is switched on': (version, target: string) =>
    inFolder(target, 'ln -sfn -- "$1" current', version),
  'release {word} is live': async (version, target: string) =>
    (await inFolder(target, 'cat current/VERSION')) === version,
});

type RollOutSteps = typeof steps;

declare module 'fredastaire' {
  interface Steps extends RollOutSteps {}
  interface World {
    targets: string[];
    folders: Record<string, string>;
  }
}
