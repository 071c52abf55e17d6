export type MochaModule = typeof import('mocha');

/**
 * The copy of Mocha that is running, which made `root`. With a linked or global installation that is not the
 * one that `require('mocha')` finds from here, and in Mocha 12 that would load an ES module for nothing.
 */
export function findMocha(root?: Mocha.Suite): MochaModule {
  for (const file in require.cache) {
    if (!/[\\/]lib[\\/]mocha\.c?js$/.test(file)) continue;
    const found = require.cache[file]?.exports as Partial<MochaModule> | undefined;
    if (found?.Suite && (!root || root instanceof found.Suite)) return found as MochaModule;
  }
  const loaded = require('mocha') as MochaModule & { default?: MochaModule };
  return loaded.default ?? loaded;
}

/** Mocha's options as it keeps them, with the ones that its types leave out. */
export type RunOptions = Mocha.MochaOptions & {
  watch?: boolean;
  enableGlobalTeardown?: boolean;
  failZero?: boolean;
  failHookAffectedTests?: boolean;
  require?: string[];
  file?: string[];
};

export function optionsOf(mocha: Mocha): RunOptions {
  return mocha.options;
}

/** Gives `context` Mocha's BDD functions whenever a file is about to load. */
export function bindBdd(host: MochaModule, root: Mocha.Suite): void {
  host.interfaces.bdd(root);
}

/** Private: `Mocha#reporter()` can set the reporter, but nothing public reads it. */
export function reporterOf(mocha: Mocha): Mocha.ReporterConstructor {
  return Reflect.get(mocha, '_reporter') as Mocha.ReporterConstructor;
}

/** Unlike `Mocha#reporter()`, it leaves the reporter's options alone. */
export function setReporter(mocha: Mocha, reporter: unknown): void {
  Reflect.set(mocha, '_reporter', reporter);
}
