// In place of src/settings/settings.ts. A page has no environment, so each variable is a global or is in its address.
import { codedError } from '../../../steps/errors';
import type { Setting, Settings } from '../../settings/settings';
import { page } from '../platform/page';

const PREFIX = 'FREDASTAIRE_';
const [SEED, FORBID_WARNINGS, FORBID_FLAKY] = [
  'FREDASTAIRE_SEED',
  'FREDASTAIRE_FORBID_WARNINGS',
  'FREDASTAIRE_FORBID_FLAKY',
];

let latest: Settings | undefined;

export function settings(): Settings {
  return latest ?? readSettings();
}

/** Throws on a bad value, and on a variable that a browser cannot honour. */
export function readSettings(): Settings {
  // After a throw, the run must still start, and report it.
  latest = {};
  const variables = readVariables();
  const other = [...variables.keys()].find((name) => ![SEED, FORBID_WARNINGS, FORBID_FLAKY].includes(name));
  if (other) {
    const message = `${other} is no setting of a browser. Those are ${SEED}, ${FORBID_WARNINGS} and ${FORBID_FLAKY}.`;
    throw codedError('NEEDS_NODE', message);
  }
  const read = <T>(
    source: string,
    form: RegExp,
    kind: string,
    parse: (text: string) => T,
  ): Setting<T> | undefined => {
    const text = variables.get(source);
    if (!text) return undefined;
    if (form.test(text)) return { value: parse(text), folder: '', source };
    throw codedError('INVALID_SETTING', `${source} must be ${kind}, but is ${JSON.stringify(text)}.`);
  };
  const readSwitch = (source: string): Setting<boolean> | undefined =>
    read(source, /^(1|0|true|false)$/, '1 or 0', (text) => text === '1' || text === 'true');
  latest = {
    seed: read(SEED, /^-?\d+$/, 'a whole number', Number),
    forbidWarnings: readSwitch(FORBID_WARNINGS),
    forbidFlaky: readSwitch(FORBID_FLAKY),
  };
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
