// An entry of its own. It holds each spec that loads to the claim of `independentSpecs`: that no other relies on it.
import { findMatches } from '../../steps/matching/lookup';
import { registry, type Definition } from '../../steps/registry/store';
import { onCalledStep } from '../../steps/running/called-steps';
import { captureUserSite, locate, showPath, type Site } from '../../steps/site';
import type { StepUse, TagsOf } from '../../steps/use';
import { reportMistake } from '../../steps/warnings';
import { isFeatureFile } from '../gherkin/file-names';
import { optionsOf } from '../mocha/host';
import { HOOK_KINDS, hooksOf } from '../mocha/suite';
import { independenceOf } from '../plan/independence';
import { loadingFileOf, trackLoadingFiles } from '../plan/loading-file';
import { realPath } from '../plan/paths';
import { contentsOf } from '../plan/tree';
import type { Addressed } from '../run/addresses';
import { ownerOf, ownStepsOf } from '../run/declared-steps';
import { hookMark } from '../run/marks';
import { onRun } from '../run/observers';
import { tagsOf } from '../run/tags';
import { trackDefiningSpecs, type DefiningSpecs } from './defining-specs';
import { importedBy } from './imports';
import { afterLoading } from './suite-mistakes';

const ADVICE =
  'With independentSpecs, a test may run without that spec. Move it to a step file, which the setting "steps" names.';

/** A worker of Mocha's `--parallel` has a new root for each spec, and keeps the steps of the earlier ones. */
const definingSpecs: DefiningSpecs = new Map();

let isIndependent: ((spec: string) => boolean) | undefined;

function isHeld(spec: string): boolean {
  return !isFeatureFile(spec) && isIndependent?.(spec) === true;
}

export function holdSpecsIndependent(root: Mocha.Suite): void {
  root.once('pre-require', (_context, _file, mocha: Mocha) => {
    isIndependent = independenceOf(optionsOf(mocha).file);
  });
  refuseSharedSetup(root);
  trackLoadingFiles(root);
  trackDefiningSpecs(root, definingSpecs);

  const check = (use: StepUse, tags: TagsOf, user: Addressed): void => {
    for (const { definition } of matchesOf(use, tags)) checkUse(use, definition, loadingFileOf(user));
  };
  afterLoading(root, () => {
    if (definingSpecs.size === 0) return;
    const { suites, tests } = contentsOf(root);
    for (const item of [...suites, ...tests]) {
      for (const use of ownStepsOf(item)) check(use, () => tagsOf(item), item);
    }
  });
  onRun(root, (run) => {
    const close = onCalledStep((use, caller) => {
      const user = definingSpecs.size > 0 && ownerOf(caller);
      if (user) check(use, caller.root.tagsOf, user);
    });
    run.observe({ close });
  });
}

/** A matcher that throws fails its test when that runs. */
function matchesOf({ text }: StepUse, tags: TagsOf): { definition: Definition }[] {
  try {
    return findMatches(text, tags);
  } catch {
    return [];
  }
}

/** @param user the spec whose test uses the step */
export function checkUse(use: Pick<StepUse, 'site'>, definition: Definition, user: string | undefined): void {
  const spec = definingSpecs.get(definition);
  const path = spec && user && realPath(user);
  if (!spec || path === spec || !isHeld(spec)) return;
  // Both specs may import the file that defines it.
  const source = locate(definition.site)?.file;
  if (path && source && source !== spec && importedBy(path).has(source)) return;
  const who = path ? showPath(path) : 'a root hook';
  report(
    definition.site,
    `${showPath(spec)} adds the step "${definition.name}", which ${who} uses${atLine(use, path)}.`,
  );
}

function atLine({ site }: Pick<StepUse, 'site'>, file: string | undefined): string {
  const place = locate(site);
  return place && place.file === file ? ` on line ${place.line}` : '';
}

/** What reaches all tests, by what a message calls it. */
function sharedSetupOf(root: Mocha.Suite): Record<string, readonly ({ site: Site } | Mocha.Hook)[]> {
  return {
    'a root hook': HOOK_KINDS.flatMap((kind) => hooksOf(root, kind)).filter((hook) => !hookMark(hook)),
    'a step outside any suite': ownStepsOf(root),
    'a beforeScenario()': registry.scenarioHooks,
    'an aroundStep()': registry.stepWrappers,
    'a parameter type': [...registry.parameterTypes.values()],
    'a hook or World for cucumber-js': registry.additions,
  };
}

function refuseSharedSetup(root: Mocha.Suite): void {
  let before = new Set<object>();
  const hookSites = new WeakMap<object, Site>();
  for (const kind of HOOK_KINDS) root.on(kind, (hook: Mocha.Hook) => hookSites.set(hook, captureUserSite()));
  root.on('pre-require', () => (before = new Set(Object.values(sharedSetupOf(root)).flat())));
  root.on('post-require', (_context, file) => {
    for (const [name, items] of isHeld(file) ? Object.entries(sharedSetupOf(root)) : []) {
      for (const item of items.filter((each) => !before.has(each))) {
        const spec = realPath(file);
        const site = ('site' in item ? item.site : hookSites.get(item)) ?? { file: spec, line: 0 };
        report(site, `${showPath(spec)} adds ${name}, which is for the tests of all files.`);
      }
    }
  });
}

function report(site: Site, problem: string): void {
  reportMistake({ kind: 'DEPENDENT_SPEC', site, message: `${problem} ${ADVICE}` });
}
