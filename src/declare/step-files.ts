import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, resolve } from 'node:path';
import { codedError, fieldOf, messageOf } from '../../steps/errors';
import { tinyglobby } from '../../steps/libraries';
import { inspect, printError } from '../../steps/platform';
import { showPath } from '../../steps/site';
import { isMochaCommand, stopBeforeRun } from '../mocha/command';
import type { MochaModule } from '../mocha/host';
import { beforeSpecsLoad, rememberHooks, type Load } from '../mocha/loading';
import { requiredFiles } from '../mocha/resolve';
import { aroundRun, usesWorkers } from '../mocha/run';
import { settings } from '../settings/settings';
import { isEsModule, mustImportEsModules } from './es-modules';
import { offerRoot } from './feature-rules';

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
      `No file matches ${glob}, which ${steps.source} names. Check the pattern. It is relative to ${showPath(steps.folder) || 'the working directory'}.`,
    );
  });
  return [...new Set(files)].sort();
}

const PLUG_INS = ['mochaHooks', 'mochaGlobalSetup', 'mochaGlobalTeardown'];

/**
 * Loads the step files, in order and before any spec. An interface binds synchronously, so CommonJS files load now.
 * From the first ES module on, they wait until Mocha loads its specs, and then load in the same way as those do.
 */
export function loadStepFiles(files: string[], host: MochaModule, root: Mocha.Suite): void {
  const loader = new StepFileLoader(files, host, root);
  try {
    loader.loadCommonJs();
  } catch (error) {
    // Of an error that is thrown while an interface binds, the command of Mocha 10 and 11 prints only "null".
    if (isMochaCommand() && parseInt(String(Reflect.get(host.prototype, 'version'))) < 12) {
      printError(inspect(error));
    }
    throw error;
  }
  root.once('pre-require', (_context, _file, mocha: Mocha) => loader.requireRest(mocha, false));
  aroundRun(host, root, (mocha, proceed) => {
    loader.requireRest(mocha, usesWorkers(mocha));
    return proceed();
  });
  if (!loader.hasRest) return;
  beforeSpecsLoad(host, root, (mocha) => {
    const importsEsModules = mustImportEsModules(mocha);
    return {
      mustImport: (file) => importsEsModules && isEsModule(file),
      run: (load) => loader.loadRest(mocha, load),
    };
  });
}

class StepFileLoader {
  private readonly rest: string[];
  /** By file, why it needs `--require`. Whether it has that is known only once the interface meets its Mocha. */
  private readonly problems = new Map<string, string>();
  private moveNewHooksFirst: (() => void) | undefined = undefined;

  constructor(
    files: string[],
    private readonly host: MochaModule,
    private readonly root: Mocha.Suite,
  ) {
    this.rest = [...files];
  }

  get hasRest(): boolean {
    return this.rest.length > 0;
  }

  loadCommonJs(): void {
    for (const file of [...this.rest]) {
      const result = isEsModule(file) ? undefined : tryRequire(file);
      if (!result || result.obstacle) return;
      this.checkExports(file, result.exported);
      this.rest.shift();
    }
  }

  async loadRest(mocha: Mocha, load: Load): Promise<void> {
    for (const file of this.takeRest(mocha)) this.checkExports(file, await load(file));
    this.finish(mocha);
  }

  /** For Mocha's own `--watch` and for a program that does not wait, which load their specs by `require`. */
  requireRest(mocha: Mocha, hasWorkers: boolean): void {
    for (const file of this.takeRest(mocha)) {
      const { exported, obstacle } = tryRequire(file);
      // This process runs no test. Each worker loads the files for itself, and can wait for them.
      if (obstacle && hasWorkers) continue;
      if (obstacle) this.problems.set(file, obstacle);
      else this.checkExports(file, exported);
    }
    this.finish(mocha);
  }

  private takeRest(mocha: Mocha): string[] {
    if (!this.hasRest) return [];
    // A program may have bound another root since.
    offerRoot(this.host, this.root);
    this.moveNewHooksFirst = rememberHooks(this.root);
    return notRequired(this.rest.splice(0), mocha);
  }

  private checkExports(file: string, exported: unknown): void {
    const plugIn = PLUG_INS.find(
      (key) => fieldOf(exported, key) ?? fieldOf(fieldOf(exported, 'default'), key),
    );
    if (plugIn) this.problems.set(file, `exports ${plugIn}, which Mocha would never see`);
  }

  private finish(mocha: Mocha): void {
    // The hooks of an adapter come before Mocha's root hooks, as they do when its files load while the interface binds.
    this.moveNewHooksFirst?.();
    this.moveNewHooksFirst = undefined;
    const [file] = notRequired([...this.problems.keys()], mocha);
    if (!file) return;
    const message = `The step file ${showPath(file)} ${this.problems.get(file)}. Load it with --require.`;
    stopBeforeRun(codedError('INVALID_SETTING', message));
  }
}

/** Mocha has loaded the files of `--require` itself, and has taken their plug-ins. */
function notRequired(files: string[], mocha: Mocha): string[] {
  const required = files.length > 0 ? requiredFiles(mocha) : [];
  return files.filter((file) => !required.includes(realpathSync(file)));
}

/** `obstacle` says why `require` does not do for the file. */
function tryRequire(file: string): { exported?: unknown; obstacle?: string } {
  // Another run of this process, or Mocha's --require, has loaded it.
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
