// The VS Code extension bundles this file too, so that it runs a package as the server loads it.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

export const MOCHA_CONFIGURATION = /^\.mocharc\.\w+$/;
export const CUCUMBER_CONFIGURATION = /^cucumber\.(?:[cm]?[jt]s|json|ya?ml)$/;

/**
 * The command that runs a folder's features, going by the text of its configuration. Undefined if that speaks of
 * neither fredastaire nor cucumber-js.
 */
export function commandFor(folder: string): 'test' | 'cucumber' | undefined {
  const entries = readdirSync(folder, { withFileTypes: true });
  const textOf = (pattern: RegExp): string =>
    entries
      .filter((entry) => pattern.test(entry.name) && !entry.isDirectory())
      .map(({ name }) => readFileSync(join(folder, name), 'utf8'))
      .join('\n');
  const [manifest, mocharc] = [textOf(/^package\.json$/), textOf(MOCHA_CONFIGURATION)];
  const hasOurInterface = mocharc.includes('fredastaire') || /"ui"\s*:\s*"fredastaire/.test(manifest);
  const hasOurSteps = hasStepsSetting(manifest);
  // A project that has moved may keep its old configuration, and one that has not may use us for its unit tests.
  if (hasOurSteps || (hasOurInterface && mocharc.includes('feature'))) return 'test';
  if (entries.some(({ name }) => CUCUMBER_CONFIGURATION.test(name))) return 'cucumber';
  if (hasOurInterface) return 'test';
  if (manifest.includes('"@cucumber/cucumber"') && entries.some(({ name }) => name === 'features')) {
    return 'cucumber';
  }
  return manifest.includes('fredastaire') ? 'test' : undefined;
}

function hasStepsSetting(manifest: string): boolean {
  try {
    return (
      (JSON.parse(manifest.trimStart()) as { fredastaire?: { steps?: unknown } }).fredastaire?.steps !==
      undefined
    );
  } catch {
    // The command that is chosen says what is wrong with the file.
    return false;
  }
}
