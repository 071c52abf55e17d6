// Finding and loading modules: the project's, its TypeScript loader, and our own built files.
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { tsx } from '../declare/es-modules';
import { findPackage, findRequired } from '../mocha/resolve';
import { CommandError } from './command-error';

export { findPackage };

/** The file of `--require name`. Throws if there is none. */
export function resolveRequired(name: string): string {
  const file = findRequired(name);
  if (!file) throw new CommandError(`Cannot load ${name}: there is no such file or package.`, 1);
  return file;
}

export function isTypeScript(file: string): boolean {
  return /\.[cm]?tsx?$/.test(file);
}

function findLoader(): string | undefined {
  return findPackage('tsx') ?? findPackage('ts-node/register');
}

/** Makes TypeScript load, with the project's tsx or ts-node, unless a loader is there already. */
export async function enableTypeScript(): Promise<void> {
  if (require.extensions['.ts']) return;
  const loader = findLoader();
  if (loader) {
    await import(pathToFileURL(loader).href);
    tsx.isLoaded = loader === findPackage('tsx');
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

/** The path of one of the build's own entries. The bundler decides where the code that asks for it ends up. */
export function builtFile(name: string): string {
  return join(dirname(require.resolve('fredastaire/package.json')), 'dist/src', name);
}
