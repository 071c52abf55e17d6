// Libraries that take a noticeable time to evaluate, and so wait for their first use. The build puts them inside
// our own file, so that first use reads nothing from a disk that a test may have mocked.
import type * as Expressions from '@cucumber/cucumber-expressions';
import type * as TagExpressions from '@cucumber/tag-expressions';
import type * as Levenshtein from 'fastest-levenshtein';
import type JsTokens from 'js-tokens';
import type * as Tinyglobby from 'tinyglobby';
import type * as Gherkin from './gherkin-library';

export function cucumberExpressions(): typeof Expressions {
  return require('@cucumber/cucumber-expressions') as typeof Expressions;
}

export function tagExpressions(): Pick<typeof TagExpressions, 'parse'> {
  return require('@cucumber/tag-expressions') as typeof TagExpressions;
}

/** How many characters must be added, removed or replaced to make one text the other. */
export function editDistance(a: string, b: string): number {
  return (require('fastest-levenshtein') as typeof Levenshtein).distance(a, b);
}

export function tokensOf(code: string, jsx = false): Iterable<JsTokens.Token | JsTokens.JSXToken> {
  return (require('js-tokens') as typeof JsTokens)(code, { jsx });
}

export function tinyglobby(): typeof Tinyglobby {
  return require('tinyglobby') as typeof Tinyglobby;
}

/** The one that is not inside. It is large, and is needed only while files load. */
export function gherkin(): typeof Gherkin {
  return require('./gherkin-library') as typeof Gherkin;
}
