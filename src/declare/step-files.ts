import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, resolve } from 'node:path';
import { codedError, fieldOf, messageOf } from '../../steps/errors';
import { tinyglobby } from '../../steps/libraries';
import { failProcess, listeners, printError } from '../../steps/platform';
import { showPath } from '../../steps/site';
import { rootGlob } from '../files/globs';
import { stopBeforeRun } from '../mocha/command';
import type { MochaModule } from '../mocha/host';
import { rememberHooks, setGlobals } from '../mocha/loading';
import { requiredFiles } from '../mocha/resolve';
import { aroundLoading, aroundRun, usesWorkers } from '../mocha/run';
import { settings } from '../settings/settings';
import { isEsModule } from './es-modules';
import { offerRoot } from './feature-rules';

/** The files of the setting `steps`, in the order of their paths. Throws if one of its globs has no match. */
export function findStepFiles(): string[] {
  const { steps } = settings();
  if (!steps) return [];
  const files = steps.value.flatMap((glob) => {
    // A name such as `steps (old).js` is a file before it is a glob.
    const { globSync, escapePath } = tinyglobby();
    const { folder, pattern } = rootGlob(glob, steps.folder);
    const options = { cwd: folder, absolute: true, expandDirectories: false };
    const ignore = isAbsolute(glob) || glob.includes('node_modules') ? [] : ['**/node_modules/**'];
    const found = globSync([escapePath(pattern), pattern], { ...options, ignore });
    if (found.length > 0) return found;
    throw codedError(
      'INVALID_SETTING',
      `No file matches ${glob}, which ${steps.source} names. Check the pattern. It is relative to ${showPath(steps.folder) || 'the working directory'}.`,
    );
  });
  // They are sorted while they have forward slashes, so that hooks run in one order on every system.
  return [...new Set(files)].sort().map((file) => resolve(file));
}

/**
 * Has the step files load when Mocha loads its specs: before the first one, in order, and with the globals in place.
 * They do not load as the interface binds, since a tool such as Stryker prepares the code under test after that.
 */
export function loadStepFiles(
  files: string[],
  host: MochaModule,
  root: Mocha.Suite,
  load: (mocha: Mocha, file: string) => Promise<unknown>,
): void {
  const waiting = [...files];
  /** Gives each file once. Mocha has loaded those of `--require` itself, and has taken their plug-ins. */
  const take = (mocha: Mocha): string[] => {
    if (waiting.length === 0) return [];
    // A program may have bound another root since.
    offerRoot(host, root);
    const required = requiredFiles(mocha);
    return waiting.splice(0).filter((file) => !required.includes(realpathSync(file)));
  };

  // Mocha's command, its workers, and programs that call `loadFilesAsync`.
  aroundLoading(host, root, async (mocha, proceed) => {
    await loadAll(mocha, take(mocha), (file) => load(mocha, file));
    return proceed();
  });
  // Mocha's `--watch`, the main process of its `--parallel`, and programs that just call `run`.
  aroundRun(host, root, (mocha, proceed) => {
    requireAll(mocha, take(mocha));
    return proceed();
  });
  // Programs that call `loadFiles`.
  root.prependOnceListener('pre-require', (_context, _file, mocha: Mocha) => requireAll(mocha, take(mocha)));
}

async function loadAll(
  mocha: Mocha,
  files: string[],
  load: (file: string) => Promise<unknown>,
): Promise<void> {
  const moveNewHooksFirst = rememberHooks(mocha.suite);
  for (const file of files) {
    setGlobals(mocha, file);
    // Mocha 10 would import a CommonJS file too, and so pass by a loader such as ts-node.
    const result = isEsModule(file) ? undefined : tryRequire(file);
    refusePlugIns(file, result && !result.obstacle ? result.exported : await load(file));
  }
  // `BeforeAll` and `AfterAll` come before Mocha's root hooks, as they do when their file is loaded with `--require`.
  moveNewHooksFirst();
}

function requireAll(mocha: Mocha, files: string[]): void {
  const moveNewHooksFirst = rememberHooks(mocha.suite);
  // The run has not begun, so nothing else would notice a `process.exit(0)`.
  listeners.add('exit', failEarlyExit);
  try {
    for (const file of files) (usesWorkers(mocha) ? requireBesideWorkers : requireWithGlobals)(file, mocha);
  } finally {
    listeners.remove('exit', failEarlyExit);
  }
  moveNewHooksFirst();
}

function failEarlyExit(code: number): void {
  if (code !== 0) return;
  printError('Error: The process ended before the run did, while a step file was loading.');
  failProcess();
}

function requireWithGlobals(file: string, mocha: Mocha): void {
  setGlobals(mocha, file);
  const { exported, obstacle } = tryRequire(file);
  if (obstacle) refuse(file, `${obstacle}. Load it with --require.`);
  refusePlugIns(file, exported);
}

const DECLARING =
  'describe context it specify before after beforeEach afterEach given when and but thus'.split(' ');

/**
 * For the main process of Mocha's `--parallel`. A worker loads a step file once, but makes a new root suite for each
 * spec. So a hook that the file declared would run for only some specs, and the globals refuse to declare one.
 */
function requireBesideWorkers(file: string): void {
  const before = Object.fromEntries(DECLARING.map((name) => [name, Reflect.get(globalThis, name)]));
  const advice =
    'Under --parallel, put tests in a spec, and root hooks in the mochaHooks of a file of --require.';
  for (const name of DECLARING) {
    Reflect.set(globalThis, name, () => refuse(file, `calls ${name}(). ${advice}`));
  }
  try {
    // A file that cannot be required is left to the workers, which can wait for it.
    refusePlugIns(file, tryRequire(file).exported);
  } finally {
    Object.assign(globalThis, before);
  }
}

function refusePlugIns(file: string, exported: unknown): void {
  const plugIn = ['mochaHooks', 'mochaGlobalSetup', 'mochaGlobalTeardown'].find(
    (key) => fieldOf(exported, key) ?? fieldOf(fieldOf(exported, 'default'), key),
  );
  if (plugIn) refuse(file, `exports ${plugIn}, which Mocha would never see. Load it with --require.`);
}

function refuse(file: string, problem: string): never {
  return stopBeforeRun(codedError('INVALID_SETTING', `The step file ${showPath(file)} ${problem}`));
}

/** `obstacle` says why the file cannot be loaded with `require`, if it cannot. */
function tryRequire(file: string): { exported?: unknown; obstacle?: string } {
  // An earlier run of this process has loaded it.
  if (file in require.cache) return {};
  try {
    return { exported: createRequire(file)(file) };
  } catch (error) {
    const code = fieldOf(error, 'code');
    // The words are those of esbuild, which tsx uses.
    const isRefusedByTsx = isEsModule(file) && messageOf(error).includes('Top-level await is currently not');
    if (code === 'ERR_REQUIRE_ASYNC_MODULE' || isRefusedByTsx) return { obstacle: 'has a top-level await' };
    if (code !== 'ERR_REQUIRE_ESM') throw error;
    return { obstacle: 'is an ES module, which its loader cannot require, as tsx can' };
  }
}
