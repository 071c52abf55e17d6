import { existsSync, readFileSync } from 'node:fs';
import { types } from 'node:util';
import { forget } from '../../steps/registry/store';
import { shared } from '../../steps/shared';
import { locate } from '../../steps/site';
import { isOwnCode } from '../../steps/stack';
import { setGlobals } from '../mocha/loading';
import { requiredFiles } from '../mocha/resolve';
import { warnOfStaleModules } from './stale-modules';
import { findStepFiles } from './step-files';

// Under --watch, Mocha loads the test files again for each run, but never the files of --require.

const watch = shared('watch', () => ({
  /** The CommonJS files that lead to the engine, and so may define steps. Unset before the first run. */
  stepFiles: undefined as Set<string> | undefined,
  /** For each CommonJS file of --require that did not lead there at first: itself and the user's files that it loaded. */
  stepless: [] as string[][],
}));

/** Whether `reloadSteps` will load it for the coming run. */
export function isReloaded(file: string): boolean {
  return watch.stepFiles?.has(file) ?? false;
}

/** Before a run's first file loads: forgets what the step files defined, and loads those of --require again. */
export function reloadSteps(mocha: Mocha, root: Mocha.Suite): void {
  const required = [...requiredFiles(mocha), ...findStepFiles()];
  const isFirstRun = !watch.stepFiles;
  watch.stepFiles ??= new Set();
  const { stepFiles } = watch;
  // Mocha empties the cache when a run ends, so the modules are traced as they load.
  const traced = new Map<NodeJS.Module, boolean>();
  const trace = (file: string): unknown => leadsToEngine(require.cache[file], stepFiles, traced);
  root.on('post-require', (_context, file) => trace(file));

  if (isFirstRun) {
    watch.stepless = required.map(filesIfStepless);
  } else {
    // The others stay loaded, as in Mocha: they may have started a server.
    for (const file of watch.stepless.filter((files) => files.some(namesAddSteps)).flat()) {
      stepFiles.add(file);
    }
    forget((site) => stepFiles.has(locate(site)?.file ?? ''));
    for (const file of stepFiles) delete require.cache[file];
    for (const file of required.filter((each) => stepFiles.has(each))) {
      setGlobals(mocha, file);
      require(file);
    }
  }
  required.forEach(trace);
  warnOfStaleModules(root);
}

function filesIfStepless(file: string): string[] {
  const traced = new Map<NodeJS.Module, boolean>();
  if (leadsToEngine(require.cache[file], new Set(), traced)) return [];
  return [...traced.keys()].map(({ filename }) => filename);
}

function namesAddSteps(file: string): boolean {
  return existsSync(file) && readFileSync(file, 'utf8').includes('addSteps');
}

function leadsToEngine(
  module: NodeJS.Module | undefined,
  found: Set<string>,
  traced: Map<NodeJS.Module, boolean>,
): boolean {
  if (!module || types.isModuleNamespaceObject(module.exports)) return false;
  if (isOwnCode(module.filename)) return !/[\\/]src[\\/]match[\\/]/.test(module.filename);
  if (/[\\/]node_modules[\\/]/.test(module.filename)) return false;
  if (!traced.has(module)) {
    traced.set(module, false);
    const leads = module.children.filter((child) => leadsToEngine(child, found, traced)).length > 0;
    traced.set(module, leads);
    if (leads) found.add(module.filename);
  }
  return traced.get(module) === true;
}
