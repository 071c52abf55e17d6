import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, resolve } from 'node:path';
import { codedError, fieldOf } from '../../steps/errors';
import { tinyglobby } from '../../steps/libraries';
import { showPath } from '../../steps/site';
import { stopBeforeRun } from '../mocha/command';
import { optionsOf, type MochaModule } from '../mocha/host';
import { aroundRun } from '../mocha/run';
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

/**
 * An interface binds synchronously, so these load by `require`, which takes most ES modules too. One that needs more
 * stops the run, unless Mocha has been given it too. That is known only once the interface meets its Mocha.
 */
export function loadStepFiles(files: string[], host: MochaModule, root: Mocha.Suite): void {
  const lacking = files.flatMap((file) => {
    // Mocha has loaded a CommonJS file of --require, and has taken its plug-ins.
    const problem = file in require.cache ? undefined : load(file);
    return problem ? { file, problem } : [];
  });
  if (lacking.length === 0) return;
  const check = (mocha: Mocha): void => {
    const required = requiredFiles(mocha);
    const first = lacking.find(({ file }) => !required.includes(realpathSync(file)));
    if (!first) return;
    const message = `The step file ${showPath(first.file)} ${first.problem}. Load it with --require.`;
    stopBeforeRun(codedError('INVALID_SETTING', message));
  };
  root.once('pre-require', (_context, _file, mocha: Mocha) => check(mocha));
  aroundRun(host, root, (mocha, proceed) => {
    check(mocha);
    return proceed();
  });
}

/** Returns why `require` does not do for it. */
function load(file: string): string | undefined {
  let exported: unknown;
  try {
    exported = createRequire(file)(file);
  } catch (error) {
    const code = fieldOf(error, 'code');
    if (code === 'ERR_REQUIRE_ASYNC_MODULE') return 'has a top-level await';
    if (code === 'ERR_REQUIRE_ESM') return 'is an ES module, which its loader cannot require, as tsx can';
    throw error;
  }
  const plugIn = ['mochaHooks', 'mochaGlobalSetup', 'mochaGlobalTeardown'].find((key) =>
    fieldOf(exported, key),
  );
  return plugIn && `exports ${plugIn}, which Mocha would never see`;
}

/** The files of Mocha's `--require`, by their real paths. */
export function requiredFiles(mocha: Mocha): string[] {
  const fromProject = createRequire(resolve('index.js'));
  return (optionsOf(mocha).require ?? []).flatMap((name) => {
    try {
      return fromProject.resolve(existsSync(name) || existsSync(`${name}.js`) ? resolve(name) : name);
    } catch {
      // Only `import` could find it, so it is a package.
      return [];
    }
  });
}
