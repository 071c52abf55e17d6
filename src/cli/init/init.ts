import { existsSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { makeFolder } from '../../../steps/platform';
import { CommandError } from '../../project/command-error';
import { readArguments } from '../arguments';
import { Manifest } from './manifest';
import { installations, managerOf } from './packages';
import { surveyProject, type Project } from './project';
import { FEATURE, mochaOptions, SPEC, stepFile, TSCONFIG } from './templates';

const STEP_FILES = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'].map((ending) => `steps.${ending}`);
const SCRIPT = 'fredastaire test';

/** `fredastaire init`. Returns the exit code. */
export function init(args: string[]): number {
  if (readArguments(args, {}).positionals.length > 0) {
    throw new CommandError('init takes no argument: it sets up the working directory.', 2, true);
  }
  if (existsSync('test') && !statSync('test').isDirectory()) {
    throw new CommandError('There is a file named test, where Mocha looks for a folder. Rename it.', 1);
  }
  const manifest = new Manifest();
  const project = surveyProject(manifest);
  const steps = STEP_FILES.find((name) => existsSync(name)) ?? `steps.${project.ending}`;

  const done = [...writeFiles(filesFor(project, steps)), ...editManifest(manifest, project)];
  console.log('%s', done.join('\n') || 'Nothing to write.');
  const left = [...installations(manifest, project.typescript), ...leftByHand(project, manifest, steps)];
  for (const advice of left) console.log('\n%s', advice);
  console.log(`\n${left.length > 0 ? 'Then run' : 'Run'} the tests:\n  ${managerOf(manifest)} test`);
  return 0;
}

function isSetUp({ mochaConfig }: Project): boolean {
  return mochaConfig?.text.includes('fredastaire') ?? false;
}

function filesFor(project: Project, steps: string): Record<string, string> {
  const files: Record<string, string> = {};
  if (!project.mochaConfig) {
    files['.mocharc.json'] = `{\n  ${mochaOptions(project, steps).join(',\n  ')}\n}\n`;
  }
  if (project.typescript) files['tsconfig.json'] = TSCONFIG;
  // The samples would fail with anyone else's steps.
  if (!isSetUp(project) && !existsSync(steps)) {
    files[steps] = stepFile(project);
    files[`test/burn.spec.${project.ending}`] = SPEC;
    files['test/burns.feature'] = FEATURE;
  }
  return files;
}

function writeFiles(files: Record<string, string>): string[] {
  const missing = Object.entries(files).filter(([name]) => !existsSync(name));
  for (const [name, text] of missing) {
    makeFolder(dirname(name));
    writeFileSync(name, text, { flag: 'wx' });
  }
  return missing.map(([name]) => `Wrote ${name}`);
}

function editManifest(manifest: Manifest, { hasTestScript }: Project): string[] {
  const { content } = manifest;
  const added: string[] = [];
  if (!hasTestScript) {
    content.scripts = { ...content.scripts, test: SCRIPT };
    added.push('the test script');
  }
  if (content.fredastaire?.forbidWarnings === undefined) {
    content.fredastaire = { ...content.fredastaire, forbidWarnings: true };
    added.push('forbidWarnings');
  }
  if (added.length === 0) return [];
  manifest.save();
  return [manifest.existed ? `Added ${added.join(' and ')} to package.json` : 'Wrote package.json'];
}

function leftByHand(project: Project, { content }: Manifest, steps: string): string[] {
  const advice: string[] = [];
  if (project.mochaConfig && !isSetUp(project)) {
    advice.push(`Add to ${project.mochaConfig.name}:\n  ${mochaOptions(project, steps).join(',\n  ')}`);
  }
  if (!/\b(fredastaire|mocha)\b/.test(String(content.scripts?.test))) {
    advice.push(`Add to the test script in package.json:\n  ${SCRIPT}`);
  }
  const tsconfig = project.tsconfig ?? '';
  if (/"(include|files|rootDir)"\s*:/.test(tsconfig) && !tsconfig.includes(steps)) {
    advice.push(`See that tsconfig.json takes in ${steps} and test, so that the compiler checks them.`);
  }
  return advice;
}
