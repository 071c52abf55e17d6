// The options of Mocha that `init` sets. A project's existing tests must all go on running, and no file may run twice.
import { existsSync } from 'node:fs';
import { tinyglobby } from '../../../steps/libraries';
import type { Options } from './mocha-config';
import type { Project } from './project';
import { sampleSpecOf } from './templates';

export const FEATURES_GLOB = '{features,test}/**/*.feature';
const SCRIPT_ENDINGS = ['js', 'cjs', 'mjs'];

/** The options to set. For an existing configuration, those that change, each with its old items and our own. */
export function mochaOptions(project: Project): Options {
  const existing = project.mochaConfig?.options ?? {};
  // These are two names of one option.
  const ignoreKey = 'exclude' in existing ? 'exclude' : 'ignore';
  const wanted: Options = {
    ui: 'fredastaire',
    ...(project.loader === 'tsx' && { 'node-option': ['import=tsx'] }),
    ...(project.hasOwnWayOfTesting ? additionalFiles(project) : allFiles(project)),
    ...(project.typescript && { [ignoreKey]: ['**/*.d.{ts,cts,mts}'] }),
  };
  const changed: Options = {};
  for (const [key, value] of Object.entries(wanted)) {
    const old = listOf(existing[key]);
    if (!Array.isArray(value)) changed[key] = value;
    else if (value.some((item) => !old.includes(item))) changed[key] = [...new Set([...old, ...value])];
  }
  return changed;
}

/** For a project with no way of testing yet. It is one glob, since Mocha warns of each glob that matches nothing. */
function allFiles(project: Project): Options {
  const endings = endingsOf(project);
  const scripts = `test/**/*.${endings.length > 1 ? `{${endings.join()}}` : endings.join()}`;
  return { spec: [`{${scripts},${FEATURES_GLOB}}`], extension: [...endings, 'feature'], recursive: true };
}

/**
 * For a project that already runs tests. Its specs stay as they are, and a glob adds the features. `feature` is left
 * out of `extension`, since Mocha would run a feature twice if it also found it in a folder.
 */
function additionalFiles(project: Project): Options {
  const { spec, extension: ownEndings } = project.mochaConfig?.options ?? {};
  const extension = ownEndings ? endingForSample(project, listOf(ownEndings)) : endingsOf(project);
  const withEndings = (ownEndings || project.typescript) && { extension };
  // Mocha would add a configured `spec` to the files that each script of package.json names, so none is set.
  if (project.scriptsNameSpecs && !spec) return { extension: [...extension, 'feature'] };

  const own = listOf(spec ?? (existsSync('test') || project.getsSamples ? 'test' : []));
  const sample = sampleSpecOf(project);
  const hasFeatures = project.getsSamples || tinyglobby().globSync(FEATURES_GLOB).length > 0;
  const added = [
    ...(project.getsSamples && !covers(own, sample) ? [sample] : []),
    ...(hasFeatures ? [FEATURES_GLOB] : []),
  ];
  return { ...(added.length > 0 && { spec: [...own, ...added] }), ...withEndings };
}

function endingsOf({ typescript, ending, tests, hasTestScript, mochaConfig }: Project): string[] {
  if (!typescript) return SCRIPT_ENDINGS;
  // Tests that a script or a configuration names may lie anywhere.
  const mayBeElsewhere = hasTestScript || mochaConfig !== undefined;
  const present = [...SCRIPT_ENDINGS, 'cts', 'mts'].filter(
    (each) =>
      (mayBeElsewhere && SCRIPT_ENDINGS.includes(each)) || tests.some((name) => name.endsWith(`.${each}`)),
  );
  return [...new Set(['ts', ending, ...present])];
}

/** A project that runs only `test.js` files has helpers beside them, which the plain ending would run too. */
function endingForSample(project: Project, endings: string[]): string[] {
  const isFound = endings.some((each) => sampleSpecOf(project).endsWith(each.replace(/^\.?/, '.')));
  return project.getsSamples && !isFound ? [`spec.${project.ending}`] : [];
}

/** Whether one of these specs matches a file, which must exist. */
function covers(specs: string[], file: string): boolean {
  return tinyglobby().globSync(specs).includes(file);
}

function listOf(value: unknown): string[] {
  return [value ?? []].flat().map(String);
}

/** The glob for the setting `steps`: the file `steps.js`, and all files under `steps/`. */
export function stepsGlob({ typescript, stepFiles }: Project): string {
  const hasTyped = typescript || stepFiles.some((name) => name.endsWith('ts'));
  // A script beside a TypeScript file is what the compiler made of it, and would define its steps again.
  const hasScripts = !hasTyped || (stepFiles.length > 0 && stepFiles.every((name) => name.endsWith('js')));
  const endings = [...(hasTyped ? ['ts', 'cts', 'mts'] : []), ...(hasScripts ? SCRIPT_ENDINGS : [])];
  return `{steps,steps/**/${hasTyped ? '!(*.d)' : '*'}}.{${endings.join()}}`;
}
