import { createRequire } from 'node:module';
import type * as FastCheck from 'fast-check';
import { codedError } from '../../steps/errors';
import { locateAsLoaded, type Site } from '../../steps/site';

/** The test file's copy comes first: it made the arbitraries. */
export function loadFastCheck(site: Site): typeof FastCheck {
  for (const load of [createRequire(locateAsLoaded(site)?.file ?? __filename), require]) {
    try {
      load.resolve('fast-check');
    } catch {
      continue;
    }
    return load('fast-check') as typeof FastCheck;
  }
  throw codedError(
    'MISSING_PACKAGE',
    'it.prop() needs fast-check 4 or 5. Run: npm install --save-dev fast-check',
  );
}
