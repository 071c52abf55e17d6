import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { findStepFiles } from '../declare/step-files';
import type { CommandOptions } from '../mocha/command-line';
import { findPackage } from './modules';

const MOCHA_ENDINGS = 'js,cjs,mjs';
const TYPESCRIPT = /\.[cm]?tsx?$/;
const LOADER_FLAG = /^--(import|require|(experimental-)?(loader|strip-types|transform-types))\b/;

/** Has Mocha find features in folders, and TypeScript too unless the project has chosen its own endings. */
export function addEndings(options: CommandOptions): void {
  if (options.extension.join() === MOCHA_ENDINGS) {
    options.extension = [...options.extension, 'ts', 'cts', 'mts'];
    options.ignore = [...(options.ignore ?? []), '**/*.d.{ts,cts,mts}'];
  }
  options.extension = [...options.extension, 'feature', 'feature.md'];
}

/** Puts our loader before the first TypeScript that Mocha will load. It does nothing if the project's has come first. */
export function addLoader(options: CommandOptions, nodeFlags: string[]): void {
  if (nodeFlags.some((flag) => LOADER_FLAG.test(flag))) return;
  const required = options.require ?? [];
  const first = required.findIndex((name) => TYPESCRIPT.test(name) || existsSync(`${name}.ts`));
  const later = [...options._, ...((options.file as string[] | undefined) ?? []), ...findStepFiles()];
  if (first < 0 && !later.some((name) => TYPESCRIPT.test(name))) return;
  const loader = join(
    dirname(require.resolve('fredastaire/package.json')),
    'dist/src/project/typescript-loader.mjs',
  );
  options.require = required.toSpliced(first < 0 ? required.length : first, 0, loader);
}

/** The usual `node-option` needs no second process. Resolves to whether the flags were that, and are now in effect. */
export async function importTsx(nodeFlags: string[]): Promise<boolean> {
  const tsx = nodeFlags.join() === '--import=tsx' && findPackage('tsx');
  if (!tsx) return false;
  await import(pathToFileURL(tsx).href);
  // Mocha's workers, and whatever a test forks, start with these.
  process.execArgv.push(...nodeFlags);
  return true;
}
