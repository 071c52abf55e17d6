// How Mocha loads a spec, so that other files can be loaded in the same way.
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { codedError } from '../../steps/errors';
import type { MochaModule } from './host';
import { requireMembers } from './members';
import { aroundLoading } from './run';

export type Load = (file: string) => Promise<unknown>;

/** Private: the module that loads the specs. It looks `requireOrImport` up on itself for each. */
interface Loader {
  requireOrImport: (this: unknown, file: string, decorate?: (url: URL) => unknown) => Promise<unknown>;
  doImport: (this: unknown, url: unknown) => Promise<unknown>;
}

export interface Preload {
  /** Called before the specs load. `load` loads a file as Mocha loads a spec. */
  run(load: Load): Promise<void>;
  /** Whether a file or a spec must be imported. Mocha 10 tries `import` first, and later versions try `require`. */
  mustImport(file: string): boolean;
}

/** Puts work at the start of `Mocha#loadFilesAsync` for a root suite. An interface cannot wait for anything itself. */
export function beforeSpecsLoad(host: MochaModule, root: Mocha.Suite, make: (mocha: Mocha) => Preload): void {
  aroundLoading(host, root, async (mocha, proceed) => {
    const preload = make(mocha);
    const loader = loaderOf(host);
    const { requireOrImport } = loader;
    loader.requireOrImport = (file, decorate = (url) => url) =>
      preload.mustImport(file)
        ? loader.doImport(decorate(pathToFileURL(file)))
        : requireOrImport(file, decorate);
    try {
      await preload.run((file) => loader.requireOrImport(file));
      await proceed();
    } finally {
      loader.requireOrImport = requireOrImport;
    }
  });
}

function loaderOf(host: MochaModule): Loader {
  const main = Object.keys(require.cache).find(
    (file) => /[\\/]lib[\\/]mocha\.c?js$/.test(file) && require.cache[file]?.exports === host,
  );
  const stem = join(dirname(main ?? ''), 'nodejs', 'esm-utils');
  const loader = (require.cache[`${stem}.js`] ?? require.cache[`${stem}.cjs`])?.exports as Loader | undefined;
  if (!loader) {
    throw codedError('UNSUPPORTED_MOCHA', 'This Mocha has no lib/nodejs/esm-utils. Use Mocha 10, 11 or 12.');
  }
  requireMembers('esm-utils', loader, ['requireOrImport', 'doImport']);
  return loader;
}

/** Returns a function that moves the hooks which the suite has gained since then ahead of those that it had. */
export function rememberHooks(suite: Mocha.Suite): () => void {
  // Private: the lists that the runner reads.
  const lists = ['beforeAll', 'beforeEach', 'afterEach', 'afterAll'].map((kind) => {
    const hooks = (suite as unknown as { getHooks(kind: string): Mocha.Hook[] }).getHooks(kind);
    return { hooks, count: hooks.length };
  });
  return () => lists.forEach(({ hooks, count }) => hooks.unshift(...hooks.splice(count)));
}
