// A workspace may hold several packages, each with steps of its own.
import { existsSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { tinyglobby } from '../../../steps/libraries';
import { readCucumberArguments } from '../../cucumber/command-line';
import { CUCUMBER_CONFIGURATION, MOCHA_CONFIGURATION, namesIn, readIfThere } from '../configuration-files';
import { findCucumberScript } from './cucumber-script';
import { commandFor } from './runner';

export function isCodeFile(file: string): boolean {
  return /\.[cm]?[jt]sx?$/.test(file);
}

/** Whether some code may have steps or definitions, and so is worth scanning. */
export function mentionsSteps(text: string): boolean {
  return /fredastaire|@cucumber\/cucumber|\b(?:given|thus|addSteps)\s*\(/.test(text);
}

export function isConfiguration(name: string): boolean {
  return name === 'package.json' || MOCHA_CONFIGURATION.test(name) || CUCUMBER_CONFIGURATION.test(name);
}

/** Whether tests are run from this folder. */
export function isPackage(folder: string): boolean {
  const names = namesIn(folder);
  if (names.some((name) => MOCHA_CONFIGURATION.test(name))) return true;
  const configuration = names.find((name) => CUCUMBER_CONFIGURATION.test(name));
  if (!names.includes('package.json')) {
    return configuration !== undefined && !isUsedFromAbove(join(folder, configuration));
  }
  const manifest = readIfThere(join(folder, 'package.json'));
  return (
    /fredastaire|@cucumber\/cucumber|"mocha"\s*:\s*\{/.test(manifest) || commandFor(folder) !== undefined
  );
}

/** Whether a configuration of cucumber-js belongs to the script of the package around it. */
function isUsedFromAbove(configuration: string): boolean {
  let folder = dirname(configuration);
  while (!existsSync(join(folder, 'package.json')) && dirname(folder) !== folder) folder = dirname(folder);
  const script = findCucumberScript(folder);
  if (!script) return false;
  const named = readCucumberArguments(script.args)['--config']?.at(-1) ?? basename(configuration);
  return resolve(script.folder, named) === configuration;
}

const SKIPPED = [
  '**/node_modules/**',
  '**/.{git,hg,svn,cache,history,next,nuxt,output,svelte-kit,turbo,venv,vscode-test,yarn}/**',
  '**/.pnp.*',
  '{dist,build,out,coverage,test-results}/**',
];

/**
 * The files under a folder that fit a glob, apart from installed packages and what tools write.
 *
 * @param dot whether to take files and folders whose names start with a dot
 */
export function findFiles(folder: string, glob: string, { dot = false }: { dot?: boolean } = {}): string[] {
  const options = { cwd: folder, ignore: SKIPPED, dot, followSymbolicLinks: false, expandDirectories: false };
  return tinyglobby()
    .globSync(glob, options)
    .map((name) => join(folder, name))
    .sort();
}
