// Libraries that take a noticeable time to evaluate, and so wait for their first use. The build puts them inside
// our own file, so that first use reads nothing from a disk that a test may have mocked.
import type * as Expressions from '@cucumber/cucumber-expressions';
import type JsTokens from 'js-tokens';
import type * as Tinyglobby from 'tinyglobby';
import type * as Gherkin from './gherkin-library';

export function cucumberExpressions(): typeof Expressions {
  return require('@cucumber/cucumber-expressions') as typeof Expressions;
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
