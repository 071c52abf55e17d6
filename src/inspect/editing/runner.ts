// The VS Code extension bundles this file too, so that it runs a package as the server loads it.
import { join } from 'node:path';
import { CUCUMBER_CONFIGURATION, MOCHA_CONFIGURATION, namesIn, readIfThere } from '../configuration-files';
import { findCucumberScript } from './cucumber-script';

/**
 * The command that runs a folder's features, going by the text of its configuration. Undefined if that speaks of
 * neither fredastaire nor cucumber-js.
 *
 * @param hasCucumberFlags whether the user has given flags that only cucumber-js has. They count as its configuration.
 */
export function commandFor(folder: string, hasCucumberFlags = false): 'test' | 'cucumber' | undefined {
  const names = namesIn(folder);
  const textOf = (pattern: RegExp): string =>
    names
      .filter((name) => pattern.test(name))
      .map((name) => readIfThere(join(folder, name)))
      .join('\n');
  const [manifest, mocharc] = [textOf(/^package\.json$/), textOf(MOCHA_CONFIGURATION)];
  const hasOurInterface = mocharc.includes('fredastaire') || /"ui"\s*:\s*"fredastaire/.test(manifest);
  const hasOurSteps = hasStepsSetting(manifest);
  // A project that has moved may keep its old configuration, and one that has not may use us for its unit tests.
  if (hasOurSteps || (hasOurInterface && mocharc.includes('feature'))) return 'test';
  const isConfigured = hasCucumberFlags || names.some((name) => CUCUMBER_CONFIGURATION.test(name));
  if (isConfigured || findCucumberScript(folder)) return 'cucumber';
  if (hasOurInterface) return 'test';
  if (names.includes('features') && (manifest.includes('"@cucumber/cucumber"') || hasSupportCode(folder))) {
    return 'cucumber';
  }
  return manifest.includes('fredastaire') ? 'test' : undefined;
}

/** In a workspace, only the root may depend on cucumber-js. With no configuration, it loads the code in `features`. */
function hasSupportCode(folder: string): boolean {
  const features = join(folder, 'features');
  return namesIn(features, { recursive: true }).some(
    (name) => /\.[cm]?js$/.test(name) && readIfThere(join(features, name)).includes('@cucumber/cucumber'),
  );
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
