import { join } from 'node:path';
import { MOCHA_CONFIGURATION, namesIn, readIfThere } from '../../inspect/configuration-files';

/** A package that configures its own tests. */
export interface ConfiguredPackage {
  folder: string;
  /** False if nothing in its configuration speaks of fredastaire. It may then be meant for plain Mocha. */
  isOurs: boolean;
}

/** Undefined for a folder with no package.json, or with one that only says such things as `"type": "module"`. */
export function configuredPackageAt(folder: string): ConfiguredPackage | undefined {
  const manifest = readIfThere(join(folder, 'package.json'));
  if (!manifest) return undefined;
  if (/"fredastaire"\s*:\s*\{/.test(manifest)) return { folder, isOurs: true };
  const files = namesIn(folder).filter((name) => MOCHA_CONFIGURATION.test(name));
  if (files.length === 0 && !/"mocha"\s*:\s*\{/.test(manifest)) return undefined;
  const isOurs =
    /"ui"\s*:\s*"fredastaire/.test(manifest) ||
    files.some((name) => readIfThere(join(folder, name)).includes('fredastaire'));
  return { folder, isOurs };
}
