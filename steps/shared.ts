// A process may load several installed copies of the package, as when a library of steps has its own. Copies of one
// version share their state. Copies of two versions cannot read each other's state, so the second refuses to load.
import { version } from '../package.json';
import { PACKAGE_PLACE } from './user-files';

/** Every version reads `version` and `place` under this key, so those names never change. */
interface FirstCopy {
  version: string;
  place: string;
  state: Map<string, unknown>;
}

// `--check-leaks` does not see a symbol.
const KEY = Symbol.for('fredastaire');

const first = ((globalThis as { [KEY]?: FirstCopy })[KEY] ??= {
  version,
  place: PACKAGE_PLACE,
  state: new Map(),
});
if (first.version !== version) throw twoVersionsError(first);

/** The state of that name, which all copies share. The first copy that asks for it makes it. */
export function shared<T>(name: string, make: () => T): T {
  if (!first.state.has(name)) first.state.set(name, make());
  return first.state.get(name) as T;
}

function twoVersionsError(other: FirstCopy): Error {
  const message =
    `Two versions of fredastaire are loaded: ${other.version} from ${other.place}, and ${version} from ${PACKAGE_PLACE}. ` +
    'Install only one; "npm ls fredastaire" shows which package asks for each.';
  const code = 'ERR_FREDASTAIRE_TWO_VERSIONS';
  const error = new Error(message);
  // Mocha prints an error's stack and its enumerable fields. Neither would add anything to this line.
  error.stack = `Error [${code}]: ${message}`;
  return Object.defineProperty(error, 'code', { value: code });
}
