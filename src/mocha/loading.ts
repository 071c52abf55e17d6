// How Mocha loads a spec, so that step files can be loaded in the same way.
import { createRequire } from 'node:module';
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { codedError } from '../../steps/errors';
import type { MochaModule } from './host';
import { requireMembers } from './members';
import { HOOK_KINDS, hooksOf } from './suite';

/** What a program may give to `Mocha#loadFilesAsync`. */
export interface LoadOptions {
  /** Changes the address of an ES module before it is imported. */
  esmDecorator?: (url: URL) => URL | string;
}

interface EsmUtils {
  requireOrImport: (file: string, decorate?: LoadOptions['esmDecorator']) => Promise<unknown>;
}

const esmUtils = new WeakMap<MochaModule, EsmUtils>();

/** Loads a file as this Mocha loads a spec. Mocha 10 tries `import` first, and later versions try `require` first. */
export function requireOrImport(host: MochaModule, file: string, options?: LoadOptions): Promise<unknown> {
  const utils = esmUtils.get(host) ?? esmUtilsOf(host);
  esmUtils.set(host, utils);
  return utils.requireOrImport(file, options?.esmDecorator);
}

export function importFile(file: string, options?: LoadOptions): Promise<unknown> {
  const url = pathToFileURL(file);
  return import(String(options?.esmDecorator?.(url) ?? url));
}

/** Private: the module by which Mocha loads its specs. */
function esmUtilsOf(host: MochaModule): EsmUtils {
  const main = Object.keys(require.cache).find(
    (file) => /[\\/]lib[\\/]mocha\.c?js$/.test(file) && require.cache[file]?.exports === host,
  );
  const stem = join(dirname(main ?? ''), 'nodejs', 'esm-utils');
  const file = [`${stem}.js`, `${stem}.cjs`].find((each) => existsSync(each));
  if (!file) {
    throw codedError('UNSUPPORTED_MOCHA', 'This Mocha has no lib/nodejs/esm-utils. Use Mocha 10, 11 or 12.');
  }
  const utils = createRequire(file)(file) as EsmUtils;
  requireMembers('esm-utils', utils, ['requireOrImport']);
  return utils;
}

/**
 * Does the work of `Mocha#loadFilesAsync`, with another way to load each spec.
 *
 * @param proceed goes on to Mocha's own method, which then finds no file left, and only notes that the files are loaded
 */
export async function loadSpecsBy(
  mocha: Mocha,
  load: (file: string) => Promise<unknown>,
  proceed: () => Promise<void>,
): Promise<void> {
  const { files } = mocha;
  for (const file of files) await loadSpecBy(mocha, file, () => load(resolve(file)));
  mocha.files = [];
  await proceed().finally(() => (mocha.files = files));
}

/** Tells the interface of one spec, as Mocha does. */
export async function loadSpecBy(mocha: Mocha, file: string, load: () => Promise<unknown>): Promise<void> {
  const { suite } = mocha;
  suite.emit('pre-require', globalThis, file, mocha);
  suite.emit('require', await load(), file, mocha);
  suite.emit('post-require', globalThis, file, mocha);
}

/**
 * Sets `describe`, `given` and the other globals for a file that is no spec. Interfaces set them in listeners of
 * `pre-require`. A listener that was added with `once` waits for the first spec, so it is left out.
 */
export function setGlobals(mocha: Mocha, file: string): void {
  for (const listener of mocha.suite.rawListeners('pre-require')) {
    if (!('listener' in listener)) Reflect.apply(listener, mocha.suite, [globalThis, file, mocha]);
  }
}

/** Returns a function that moves the hooks which the suite has gained since then ahead of those that it had. */
export function rememberHooks(suite: Mocha.Suite): () => void {
  const lists = HOOK_KINDS.map((kind) => {
    const hooks = hooksOf(suite, kind);
    return { hooks, count: hooks.length };
  });
  return () => lists.forEach(({ hooks, count }) => hooks.unshift(...hooks.splice(count)));
}
