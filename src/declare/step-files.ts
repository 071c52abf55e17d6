import { createRequire } from 'node:module';
import { isAbsolute, resolve } from 'node:path';
import { codedError, fieldOf } from '../../steps/errors';
import { tinyglobby } from '../../steps/libraries';
import { showPath } from '../../steps/site';
import { stopBeforeRun } from '../mocha/command';
import { settings } from '../settings/settings';

/** The files of the setting `steps`, in the order of their paths. Throws if one of its globs has no match. */
export function findStepFiles(): string[] {
  const { steps } = settings();
  if (!steps) return [];
  const files = steps.value.flatMap((glob) => {
    // A name such as `steps (old).js` is a file before it is a glob.
    const { globSync, escapePath } = tinyglobby();
    const options = { cwd: steps.folder, absolute: true, expandDirectories: false };
    const ignore = isAbsolute(glob) || glob.includes('node_modules') ? [] : ['**/node_modules/**'];
    const found = globSync([escapePath(glob), glob], { ...options, ignore });
    if (found.length > 0) return found.map((file) => resolve(file));
    throw codedError(
      'INVALID_SETTING',
      `No file matches ${glob}, which ${steps.source} names. Mend the glob.`,
    );
  });
  return [...new Set(files)].sort();
}

/** An interface binds synchronously, so these load by `require`, which takes ES modules too. */
export function loadStepFiles(files: string[]): void {
  for (const file of files) {
    // Mocha has loaded a file of --require, and has taken its plug-ins.
    if (file in require.cache) continue;
    let exported: unknown;
    try {
      exported = createRequire(file)(file);
    } catch (error) {
      if (fieldOf(error, 'code') !== 'ERR_REQUIRE_ASYNC_MODULE') throw error;
      refuse(file, 'has a top-level await');
    }
    const plugIn = ['mochaHooks', 'mochaGlobalSetup', 'mochaGlobalTeardown'].find((key) =>
      fieldOf(exported, key),
    );
    if (plugIn) refuse(file, `exports ${plugIn}, which Mocha would never see`);
  }
}

function refuse(file: string, problem: string): never {
  const message = `The step file ${showPath(file)} ${problem}. Load it with --require.`;
  return stopBeforeRun(codedError('INVALID_SETTING', message));
}
