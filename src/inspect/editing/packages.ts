// A workspace may hold several packages, each with steps of its own.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tinyglobby } from '../../../steps/libraries';
import { CUCUMBER_CONFIGURATION, MOCHA_CONFIGURATION } from './runner';

export function isCodeFile(file: string): boolean {
  return /\.[cm]?[jt]sx?$/.test(file);
}

/** Whether some code may have steps or definitions, and so is worth scanning. */
export function mentionsSteps(text: string): boolean {
  return /fredastaire|@cucumber\/cucumber|\b(?:given|thus|addSteps)\s*\(/.test(text);
}

export function isConfiguration(name: string): boolean {
  return name === 'package.json' || configuresTests(name);
}

function configuresTests(name: string): boolean {
  return MOCHA_CONFIGURATION.test(name) || CUCUMBER_CONFIGURATION.test(name);
}

/** Whether tests are run from this folder. */
export function isPackage(folder: string): boolean {
  try {
    if (readdirSync(folder).some(configuresTests)) return true;
    const manifest = readFileSync(join(folder, 'package.json'), 'utf8');
    return /fredastaire|@cucumber\/cucumber|"mocha"\s*:\s*\{/.test(manifest);
  } catch {
    return false;
  }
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
