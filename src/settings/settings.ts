import { dirname, join, resolve } from 'node:path';
import { codedError, messageOf } from '../../steps/errors';
import { setAllowed } from '../../steps/mistakes';
import { fs, workingDirectory } from '../../steps/platform';
import { shared } from '../../steps/shared';
import { showPath } from '../../steps/site';
import { decodeText } from '../text/decode';
import { isSetting, optionOf, SETTING_KEYS, variableOf, type OPTIONS, type SettingKey } from './options';
import { JSON_OBJECT, type ValueKind } from './values';
import { readVariable } from './variables';

/** A value, with where it was set. */
export interface Setting<T> {
  value: T;
  /** The folder at which its paths start. */
  folder: string;
  /** How a message names it: `FREDASTAIRE_TAGS`, or `"tags" in package.json`. */
  source: string;
}

type ValueOf<Key extends SettingKey> = (typeof OPTIONS)[Key]['kind'] extends ValueKind<infer T> ? T : never;
export type Settings = { [Key in SettingKey]?: Setting<ValueOf<Key>> };

export { SETTING_KEYS, variableOf, type SettingKey };

const latest = shared('settings', () => ({ settings: undefined as Settings | undefined }));

/** The settings as they were last read. The interface reads them when it binds, so no test can change them. */
export function settings(): Settings {
  return latest.settings ?? readSettings();
}

/** Reads the key `fredastaire` of the nearest package.json, and the variables, which override it. Throws on a bad value. */
export function readSettings(): Settings {
  const found: Record<string, Setting<unknown>> = { ...fromManifest(), ...fromVariables() };
  latest.settings = found;
  setAllowed(latest.settings.allow?.value);
  return found;
}

/** For a run that a test starts inside this process. It gets the settings that a child process would find. */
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
    const { kind } = optionOf(key);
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
    if (!isSetting(key)) {
      refuse(
        `${JSON.stringify(key)} in ${name} is no setting of fredastaire. They are ${SETTING_KEYS.join(', ')}.`,
      );
    }
    const source = `"${key}" in ${name}`;
    const { kind } = optionOf(key);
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
