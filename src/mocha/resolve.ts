// Which file a name stands for.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { optionsOf } from './host';

/** A package's file as the project would find it, or else as this package would. */
export function findPackage(name: string): string | undefined {
  for (const { resolve: find } of [createRequire(resolve('index.js')), require]) {
    try {
      return find(name);
    } catch {
      // The next place is tried.
    }
  }
  return undefined;
}

/** What `--require name` means to Mocha: a file if there is one, and otherwise a package. It gives the real path. */
export function findRequired(name: string): string | undefined {
  return findPackage(existsSync(name) || existsSync(`${name}.js`) ? resolve(name) : name);
}

/** The files of Mocha's `--require`. A package that only `import` can find is left out. */
export function requiredFiles(mocha: Mocha): string[] {
  return (optionsOf(mocha).require ?? []).flatMap((name) => findRequired(name) ?? []);
}
