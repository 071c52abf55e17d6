// Under its own --watch, Mocha loads the specs again for each run, but never the files of --require. This reloads the
// files that define steps, and warns of those that cannot be reloaded.
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { types } from 'node:util';
import { forgetFixturesOfRun } from '../../steps/fixtures/definition';
import { allDefinitions, forget } from '../../steps/registry/store';
import { shared } from '../../steps/shared';
import { locateAsLoaded, type Site } from '../../steps/site';
import { isOwnCode } from '../../steps/stack';
import { warn } from '../../steps/warnings';
import { setGlobals } from '../mocha/loading';
import { requiredFiles } from '../mocha/resolve';
import { findStepFiles } from './step-files';

const watch = shared('watch', () => ({
  /** The CommonJS files that require fredastaire, directly or not, and so may define steps. Unset before the first run. */
  stepFiles: undefined as Set<string> | undefined,
  /** For each CommonJS file of --require that did not require fredastaire in the first run: itself and the files that it loaded. */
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
  const trace = (file: string): unknown => requiresUs(require.cache[file], stepFiles, traced);
  root.on('post-require', (_context, file) => trace(file));

  if (isFirstRun) {
    watch.stepless = required.map(filesIfStepless);
  } else {
    // A file that defines no steps stays loaded, as in Mocha, since it may have started a server.
    for (const file of watch.stepless.filter((files) => files.some(namesAddSteps)).flat()) {
      stepFiles.add(file);
    }
    const isStale = (site: Site): boolean => stepFiles.has(locateAsLoaded(site)?.file ?? '');
    forget(isStale);
    forgetFixturesOfRun(isStale);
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
  if (requiresUs(require.cache[file], new Set(), traced)) return [];
  return [...traced.keys()].map(({ filename }) => filename);
}

function namesAddSteps(file: string): boolean {
  return existsSync(file) && readFileSync(file, 'utf8').includes('addSteps');
}

function requiresUs(
  module: NodeJS.Module | undefined,
  found: Set<string>,
  traced: Map<NodeJS.Module, boolean>,
): boolean {
  if (!module || types.isModuleNamespaceObject(module.exports)) return false;
  if (isOwnCode(module.filename)) return !/[\\/]src[\\/]match[\\/]/.test(module.filename);
  if (/[\\/]node_modules[\\/]/.test(module.filename)) return false;
  if (!traced.has(module)) {
    traced.set(module, false);
    const leads = module.children.filter((child) => requiresUs(child, found, traced)).length > 0;
    traced.set(module, leads);
    if (leads) found.add(module.filename);
  }
  return traced.get(module) === true;
}

/**
 * Node evaluates an ES module once, so in later runs its tests vanish and its code stays as it first was. This warns
 * of each one that defines steps, is a spec, or is required by one of those.
 */
function warnOfStaleModules(root: Mocha.Suite): void {
  const seen = new Set<string>();
  const visit = (file: string): void => {
    if (seen.has(file) || isOwnCode(file) || /[\\/]node_modules[\\/]/.test(file)) return;
    seen.add(file);
    const module = require.cache[file];
    if (!module || types.isModuleNamespaceObject(module.exports)) warnOf(file);
    else for (const child of module.children) visit(child.filename);
  };
  const defining = new Set(allDefinitions().flatMap(({ site }) => locateAsLoaded(site)?.file ?? []));
  defining.forEach(visit);
  root.on('post-require', (_context, file) => visit(require.resolve(resolve(file))));
}

function warnOf(file: string): void {
  const message =
    "Mocha's --watch cannot load an ES module again, so later runs will not see changes to this file. " +
    'Use: fredastaire test --watch';
  warn('STALE_MODULE', { file, line: 1 }, message);
}
