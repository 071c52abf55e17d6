// Which spec was loading when a suite or test was declared. The file that Mocha notes may be another: a helper keeps
// the `describe` of the first spec that imports it.
import type { Addressed } from '../run/addresses';

const LOADED_BY = Symbol('loaded by');

type Marked = Addressed & { [LOADED_BY]?: string };

/** Call it once features are accepted, since they are declared on the same event. */
export function trackLoadingFiles(root: Mocha.Suite): void {
  let [suiteCount, testCount] = [0, 0];
  root.on('pre-require', () => ([suiteCount, testCount] = [root.suites.length, root.tests.length]));
  root.on('require', (_exports, file) => {
    const added: Marked[] = [...root.suites.slice(suiteCount), ...root.tests.slice(testCount)];
    for (const item of added) item[LOADED_BY] = file;
  });
}

/** As Mocha lists it. Undefined for what no spec of Mocha's has declared, such as a scenario of `fredastaire cucumber`. */
export function loadingFileOf(item: Marked): string | undefined {
  return item[LOADED_BY] ?? (item.parent && loadingFileOf(item.parent));
}
