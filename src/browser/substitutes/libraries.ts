// In place of steps/libraries.ts and src/tables/fast-check.ts. A page cannot look for a package.
import * as expressions from '@cucumber/cucumber-expressions';
import { parse } from '@cucumber/tag-expressions';
import type * as FastCheck from 'fast-check';
import { distance } from 'fastest-levenshtein';
import jsTokens from 'js-tokens';
import { codedError } from '../../../steps/errors';
import type * as Libraries from '../../../steps/libraries';
import { showSite } from '../../../steps/site';
import type * as NodeSide from '../../tables/fast-check';

export const cucumberExpressions: typeof Libraries.cucumberExpressions = () => expressions;

export const tagExpressions: typeof Libraries.tagExpressions = () => ({ parse });

export const editDistance: typeof Libraries.editDistance = distance;

export const tokensOf: typeof Libraries.tokensOf = (code, jsx = false) => jsTokens(code, { jsx });

export const loadFastCheck: typeof NodeSide.loadFastCheck = (site) => {
  const { fastCheck } = globalThis as { fastCheck?: typeof FastCheck };
  if (typeof fastCheck?.asyncProperty === 'function') return fastCheck;
  throw codedError(
    'MISSING_PACKAGE',
    `it.prop() at ${showSite(site)} needs fast-check, and a browser cannot look for it. ` +
      "Before that line, write: import fc from 'fast-check'; globalThis.fastCheck = fc;",
  );
};
