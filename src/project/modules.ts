import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { CommandError } from './command-error';

const fromProject = createRequire(resolve('index.js'));

/** A package's file as the project would find it, or else as this package would. */
export function findPackage(name: string): string | undefined {
  for (const { resolve: find } of [fromProject, require]) {
    try {
      return find(name);
    } catch {
      // The next place is tried.
    }
  }
  return undefined;
}

/** What `--require name` means to Mocha: a file if there is one, and otherwise a package. */
export function resolveRequired(name: string): string {
  const file = findPackage(existsSync(name) || existsSync(`${name}.js`) ? resolve(name) : name);
  if (!file) throw new CommandError(`Cannot load ${name}: there is no such file or package.`, 1);
  return file;
}

export function isTypeScript(file: string): boolean {
  return /\.[cm]?ts$/.test(file);
}

export function findLoader(): string | undefined {
  return findPackage('tsx') ?? findPackage('ts-node/register');
}

/** Makes TypeScript load, with the project's tsx or ts-node, unless a loader is there already. */
export async function enableTypeScript(): Promise<void> {
  if (require.extensions['.ts']) return;
  const loader = findLoader();
  if (loader) {
    await import(pathToFileURL(loader).href);
  } else if (!(process.features as { typescript?: unknown }).typescript) {
    throw new CommandError(
      'TypeScript needs a loader on this version of Node. Run: npm install --save-dev tsx',
      1,
    );
  }
}

export async function loadRequired(name: string): Promise<void> {
  const file = resolveRequired(name);
  if (isTypeScript(file)) await enableTypeScript();
  if (!/\.m[jt]s$/.test(file)) {
    try {
      require(file);
      return;
    } catch (error) {
      if (!/^ERR_REQUIRE_(ESM|ASYNC_MODULE)$/.test(String((error as { code?: unknown } | undefined)?.code))) {
        throw error;
      }
    }
  }
  await import(pathToFileURL(file).href);
}
