// In place of src/settings/settings.ts. A page has no environment, so each variable is a global or is in its address.
import { codedError } from '../../../steps/errors';
import { setAllowed } from '../../../steps/mistakes';
import type { Setting, Settings } from '../../settings/settings';
import { BOOLEAN, CODES, INTEGER, type ValueKind } from '../../settings/values';
import { page } from '../platform/page';

const PREFIX = 'FREDASTAIRE_';
const [SEED, ALLOW] = ['FREDASTAIRE_SEED', 'FREDASTAIRE_ALLOW'];
const [FORBID_WARNINGS, FORBID_FLAKY] = ['FREDASTAIRE_FORBID_WARNINGS', 'FREDASTAIRE_FORBID_FLAKY'];

let latest: Settings | undefined;

export function settings(): Settings {
  return latest ?? readSettings();
}

/** Throws on a bad value, and on a variable that a browser cannot honour. */
export function readSettings(): Settings {
  // After a throw, the run must still start, and report it.
  latest = {};
  const variables = readVariables();
  const other = [...variables.keys()].find(
    (name) => ![SEED, ALLOW, FORBID_WARNINGS, FORBID_FLAKY].includes(name),
  );
  if (other) {
    const message = `${other} is no setting of a browser. Those are ${SEED}, ${ALLOW}, ${FORBID_WARNINGS} and ${FORBID_FLAKY}.`;
    throw codedError('NEEDS_NODE', message);
  }
  const read = <T>(source: string, kind: ValueKind<T>): Setting<T> | undefined => {
    const text = variables.get(source);
    if (!text) return undefined;
    const value = kind.fromText(text);
    if (value !== undefined) return { value, folder: '', source };
    throw codedError('INVALID_SETTING', `${source} must be ${kind.asText}, but is ${JSON.stringify(text)}.`);
  };
  latest = {
    seed: read(SEED, INTEGER),
    allow: read(ALLOW, CODES),
    forbidWarnings: read(FORBID_WARNINGS, BOOLEAN),
    forbidFlaky: read(FORBID_FLAKY, BOOLEAN),
  };
  setAllowed(latest.allow?.value);
  return latest;
}

/** The address wins, since a person can change it with no edit. */
function readVariables(): Map<string, string> {
  const globals = Object.keys(globalThis)
    .filter((name) => name.startsWith(PREFIX))
    .map((name): [string, string] => [name, String(Reflect.get(globalThis, name))]);
  const query = [...new URLSearchParams(page.location?.search)].filter(([name]) => name.startsWith(PREFIX));
  return new Map([...globals, ...query]);
}
