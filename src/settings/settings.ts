import { dirname, join, resolve } from 'node:path';
import { codedError, messageOf } from '../../steps/errors';
import { setAllowed } from '../../steps/mistakes';
import { fs, workingDirectory } from '../../steps/platform';
import { shared } from '../../steps/shared';
import { showPath } from '../../steps/site';
import { decodeText } from '../text/decode';
import { BOOLEAN, CODES, INTEGER, JSON_OBJECT, LIST, TEXT, type ValueKind } from './values';
import { readVariable } from './variables';
import { WORKER_COUNT } from './worker-count';

/** A value, with where it was set. */
export interface Setting<T> {
  value: T;
  /** The folder at which its paths start. */
  folder: string;
  /** How a message names it: `FREDASTAIRE_TAGS`, or `"tags" in package.json`. */
  source: string;
}

/** Every setting, by its key in package.json. Its variable and its flag are spelt from that key. */
export const SETTINGS = {
  tags: TEXT,
  shard: TEXT,
  seed: INTEGER,
  forbidWarnings: BOOLEAN,
  forbidFlaky: BOOLEAN,
  allow: CODES,
  steps: LIST,
  report: LIST,
  attachments: TEXT,
  shuffle: BOOLEAN,
  worldParameters: JSON_OBJECT,
  workers: WORKER_COUNT,
  timings: TEXT,
};

export type SettingKey = keyof typeof SETTINGS;
type ValueOf<Key extends SettingKey> = (typeof SETTINGS)[Key] extends ValueKind<infer T> ? T : never;
export type Settings = { [Key in SettingKey]?: Setting<ValueOf<Key>> };

export const SETTING_KEYS = Object.keys(SETTINGS) as SettingKey[];

export function variableOf(key: SettingKey): string {
  return `FREDASTAIRE_${key.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
}

const latest = shared('settings', () => ({ settings: undefined as Settings | undefined }));

/** The settings as they were last read. The interface reads them when it binds, so no test can change them. */
export function settings(): Settings {
  return latest.settings ?? readSettings();
}

/** Reads the variables, and under them the key `fredastaire` of the nearest package.json. Throws on a bad one. */
export function readSettings(): Settings {
  const found: Record<string, Setting<unknown>> = { ...fromManifest(), ...fromVariables() };
  latest.settings = found;
  setAllowed(latest.settings.allow?.value);
  return found;
}

/** For a run that a test starts in its own process. They are what a child process would find. Throws on a bad one. */
export function readInnerSettings(): Settings {
  return { ...fromManifest(), ...fromVariables(SETTING_KEYS, (name) => process.env[name]) };
}

const ignored = shared('ignored settings', () => ({
  inManifest: new Set<string>(),
  inVariables: new Set<string>(),
}));

/** For a command that takes these settings from elsewhere. */
export function ignoreInManifest(keys: string[]): void {
  for (const key of keys) ignored.inManifest.add(key);
}

/** For a command to which these settings mean nothing, wherever they are set. */
export function ignoreSettings(keys: SettingKey[]): void {
  ignoreInManifest(keys);
  for (const key of keys) ignored.inVariables.add(key);
}

/** Reads one setting, whether or not the others are valid. Throws if it is not valid itself. */
export function readOneSetting<Key extends SettingKey>(key: Key): Settings[Key] {
  return (fromVariables([key])[key] ?? fromManifest(key)[key]) as Settings[Key];
}

/** The folder of the nearest package.json. */
export function projectFolder(): string | undefined {
  for (let folder = workingDirectory(); ; folder = dirname(folder)) {
    if (fs.existsSync(join(folder, 'package.json'))) return folder;
    if (folder === dirname(folder)) return undefined;
  }
}

export function attachmentsFolder(): string {
  const { attachments } = settings();
  return attachments
    ? resolve(attachments.folder, attachments.value)
    : resolve(workingDirectory(), 'test-results');
}

function fromVariables(keys = SETTING_KEYS, read = readVariable): Record<string, Setting<unknown>> {
  const found: Record<string, Setting<unknown>> = {};
  for (const key of keys) {
    const source = variableOf(key);
    const text = read(source)?.trim();
    if (!text || ignored.inVariables.has(key)) continue;
    const kind: ValueKind<unknown> = SETTINGS[key];
    const value = kind.fromText(text);
    if (value === undefined) refuse(`${source} must be ${kind.asText}, but is ${JSON.stringify(text)}.`);
    found[key] = { value, folder: workingDirectory(), source };
  }
  return found;
}

function fromManifest(only?: SettingKey): Record<string, Setting<unknown>> {
  const found: Record<string, Setting<unknown>> = {};
  const folder = projectFolder();
  if (!folder) return found;
  const file = join(folder, 'package.json');
  const name = showPath(file);
  for (const [key, written] of Object.entries(sectionOf(file, name))) {
    if ((only && key !== only) || ignored.inManifest.has(key)) continue;
    if (!Object.hasOwn(SETTINGS, key)) {
      refuse(
        `${JSON.stringify(key)} in ${name} is no setting of fredastaire. They are ${SETTING_KEYS.join(', ')}.`,
      );
    }
    const source = `"${key}" in ${name}`;
    const kind: ValueKind<unknown> = SETTINGS[key as SettingKey];
    const value = kind.fromJson(written);
    if (value === undefined) refuse(`${source} must be ${kind.asJson}, but is ${JSON.stringify(written)}.`);
    found[key] = { value, folder, source };
  }
  return found;
}

function sectionOf(file: string, name: string): object {
  let manifest: { fredastaire?: unknown } | null;
  try {
    manifest = JSON.parse(decodeText(fs.readFileSync(file), name)) as typeof manifest;
  } catch (error) {
    refuse(`Cannot read the settings in ${name}: ${messageOf(error).replace(/\s+/g, ' ')}`);
  }
  if (manifest?.fredastaire === undefined) return {};
  const section = JSON_OBJECT.fromJson(manifest.fredastaire);
  return section ?? refuse(`"fredastaire" in ${name} must be an object of settings.`);
}

function refuse(message: string): never {
  throw codedError('INVALID_SETTING', message);
}
