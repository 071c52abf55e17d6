// Private members of a suite. ARCHITECTURE.md gives the reason for each.

interface Internals {
  _onlyTests: Mocha.Test[];
  _onlySuites: Mocha.Suite[];
  hasOnly(): boolean;
  getHooks(kind: string): Mocha.Hook[];
}

function internals(suite: Mocha.Suite): Internals {
  return suite as unknown as Internals;
}

export const HOOK_KINDS = ['beforeEach', 'afterEach', 'beforeAll', 'afterAll'] as const;
export type HookKind = (typeof HOOK_KINDS)[number];

export function hooksOf(suite: Mocha.Suite, kind: HookKind): Mocha.Hook[] {
  return internals(suite).getHooks(kind);
}

/** Whether a suite has `before` or `after` hooks. The steps of a plain suite are such hooks. */
export function hasOnceHooks(suite: Mocha.Suite): boolean {
  return hooksOf(suite, 'beforeAll').length + hooksOf(suite, 'afterAll').length > 0;
}

export function hasOnly(root: Mocha.Suite): boolean {
  return internals(root).hasOnly();
}

/** Takes `.only` off the suite's own tests and suites, but for those that `keeps` accepts. */
export function dropOnly(suite: Mocha.Suite, keeps: (marked: Mocha.Test | Mocha.Suite) => boolean): void {
  const marks = internals(suite);
  marks._onlyTests = marks._onlyTests.filter(keeps);
  marks._onlySuites = marks._onlySuites.filter(keeps);
}
