// Looking at a folder's configuration as text, which runs none of it.
import { readdirSync, readFileSync } from 'node:fs';

export const MOCHA_CONFIGURATION = /^\.mocharc\.\w+$/;
export const CUCUMBER_CONFIGURATION = /^cucumber\.(?:[cm]?[jt]s|json|ya?ml)$/;

/** None for a folder that is gone, or cannot be read. */
export function namesIn(folder: string, options?: { recursive: true }): string[] {
  try {
    return readdirSync(folder, { ...options, encoding: 'utf8' });
  } catch {
    return [];
  }
}

/** Empty for a file that is gone, or cannot be read. */
export function readIfThere(file: string): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}
