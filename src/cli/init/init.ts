import { existsSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { makeFolder } from '../../../steps/platform';
import { indent } from '../../../steps/show';
import { CommandError } from '../../loading/command-error';
import { readArguments } from '../arguments';
import { INIT_HELP } from '../help';
import { Manifest } from './manifest';
import { showOptions, type MochaConfig } from './mocha-config';
import { FEATURES_GLOB, mochaOptions, stepsGlob } from './mocha-options';
import { surveyProject, type Project } from './project';
import { FEATURE, sampleSpecOf, SPEC, stepFile, tsconfig } from './templates';

const SCRIPT = 'fredastaire test';

/** `fredastaire init`. Resolves to the exit code. */
export async function init(args: string[]): Promise<number> {
  if (readArguments(args, INIT_HELP).positionals.length > 0) {
    throw new CommandError('init takes no argument: it sets up the working directory.', 2, true);
  }
  if (existsSync('test') && !statSync('test').isDirectory()) {
    throw new CommandError('There is a file named test, where Mocha looks for a folder. Rename it.', 1);
  }
  const manifest = new Manifest();
  const project = await surveyProject(manifest);

  // The samples come first, since Mocha's options depend on whether the project's specs cover them.
  const done = [
    ...writeFiles(samplesFor(project)),
    ...writeFiles(configurationFor(project)),
    ...editManifest(manifest, project),
  ];
  console.log('%s', done.join('\n') || 'Nothing to write.');
  const left = [...installations(manifest, project), ...leftByHand(project, manifest)];
  for (const advice of left) console.log('\n%s', advice);
  console.log(`\n${left.length > 0 ? 'Then run' : 'Run'} the tests:\n  ${managerOf(manifest)} test`);
  return 0;
}

function samplesFor(project: Project): Record<string, string> {
  if (!project.getsSamples) return {};
  return {
    [`steps.${project.ending}`]: stepFile(project),
    [sampleSpecOf(project)]: SPEC,
    'test/burns.feature': FEATURE,
  };
}

function configurationFor(project: Project): Record<string, string> {
  const files: Record<string, string> = {};
  if (!project.mochaConfig) {
    files['.mocharc.json'] = `{\n${indent(showOptions(mochaOptions(project), 'json'))}\n}\n`;
  }
  if (project.typescript) files['tsconfig.json'] = tsconfig(project);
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

function editManifest(manifest: Manifest, project: Project): string[] {
  const { content } = manifest;
  const added: string[] = [];
  if (!project.hasTestScript) {
    content.scripts = { ...content.scripts, test: SCRIPT };
    added.push('the test script');
  }
  // A project that is set up loads its steps in its own way.
  const settings = {
    ...(!project.isSetUp && { steps: stepsGlob(project) }),
    // Tests that are there already may rely on one another.
    ...(project.tests.length === 0 && !project.hasOwnWayOfTesting && { independentSpecs: true }),
    forbidWarnings: true,
  };
  for (const [key, value] of Object.entries(settings)) {
    if (content.fredastaire?.[key] !== undefined) continue;
    content.fredastaire = { ...content.fredastaire, [key]: value };
    added.push(`the setting ${key}`);
  }
  if (added.length === 0) return [];
  manifest.save();
  const list = added.join(', ').replace(/, (?=[^,]*$)/, ' and ');
  return [manifest.existed ? `Added ${list} to package.json` : 'Wrote package.json'];
}

function leftByHand(project: Project, { content }: Manifest): string[] {
  const advice: string[] = [];
  if (project.mochaConfig && !project.isSetUp) advice.push(adviceFor(project, project.mochaConfig));
  const script = String(content.scripts?.test);
  if (!/\b(fredastaire|mocha)\b/.test(script)) {
    advice.push(`Add to the test script in package.json:\n  ${SCRIPT}`);
  } else if (!/\bfredastaire (test|cucumber)\b/.test(script) && !project.isSetUp) {
    advice.push(
      `In the test script, write "${SCRIPT}" in place of "mocha". Mocha ignores flags such as --failed and --report.`,
    );
  }
  if (project.hasOwnWayOfTesting && !project.isSetUp) {
    advice.push('Mocha finds specs as it did before, so name and place a new one like your other tests.');
  }
  if (project.scriptsNameSpecs && !project.isSetUp && !project.mochaConfig?.options.spec) {
    const sample = project.getsSamples ? `${sampleSpecOf(project)} ` : '';
    advice.push(
      `Your scripts name the files that Mocha runs. Add those that the test script lacks:\n  ${sample}"${FEATURES_GLOB}"`,
    );
  }
  const config = project.tsconfig ?? '';
  const steps = project.stepFiles[0]?.replace(/\/.*/, '') ?? `steps.${project.ending}`;
  if (/"(include|files|rootDir)"\s*:/.test(config) && !config.includes(steps)) {
    advice.push(`See that tsconfig.json takes in ${steps} and test, so that the compiler checks them.`);
  }
  return advice;
}

function adviceFor(project: Project, { name, format, options: existing }: MochaConfig): string {
  const options = mochaOptions(project);
  const replaced = Object.keys(options).filter((key) => key in existing);
  const instead =
    replaced.length > 0 ? `, in place of its ${replaced.map((key) => `"${key}"`).join(' and ')}` : '';
  const { ui = 'bdd' } = existing;
  const warning =
    ui === 'bdd'
      ? ''
      : `\n\nfredastaire extends the bdd interface. Tests that need ${JSON.stringify(ui)} need a configuration of their own.`;
  return `Add to ${name}${instead}:\n${indent(showOptions(options, format))}${warning}`;
}

const ADD = { npm: 'npm install --save-dev', pnpm: 'pnpm add --save-dev', yarn: 'yarn add --dev' };
const LOCKS = { 'package-lock.json': 'npm', 'pnpm-lock.yaml': 'pnpm', 'yarn.lock': 'yarn' } as const;

type Manager = keyof typeof ADD;

/** The project's package manager: the one in package.json, or that of the nearest lock file, or the one that started us. */
function managerOf({ content }: Manifest): Manager {
  const names = [content.packageManager, ownerOfLock(process.cwd()), process.env.npm_config_user_agent];
  const known = names.map((name) => /^(npm|pnpm|yarn)\b/.exec(String(name))?.[1]).find(Boolean);
  return (known ?? 'npm') as Manager;
}

function ownerOfLock(folder: string): Manager | undefined {
  const owner = Object.entries(LOCKS).find(([name]) => existsSync(join(folder, name)))?.[1];
  return owner ?? (folder === dirname(folder) ? undefined : ownerOfLock(dirname(folder)));
}

/** The advice on what the user must still install. */
function installations(manifest: Manifest, { typescript, loader }: Project): string[] {
  const add = ADD[managerOf(manifest)];
  const manifests = [manifest, ...Manifest.ofWorkspace()];
  const isInstalled = (name: string): boolean => manifests.some((each) => each.dependsOn(name));
  const needed = [
    'mocha',
    ...(loader === 'tsx' ? ['tsx'] : []),
    ...(typescript ? ['typescript', '@types/mocha', '@types/node'] : []),
  ];
  const missing = needed.filter((name) => !isInstalled(name));
  const advice = missing.length > 0 ? [`Install what is missing:\n  ${add} ${missing.join(' ')}`] : [];
  // On the npm registry, that name is another package.
  if (!isInstalled('fredastaire')) {
    advice.push(`Install fredastaire here, from its git URL or its tarball.`);
  }
  return advice;
}
