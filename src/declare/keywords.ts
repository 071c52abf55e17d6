import { codedError } from '../../steps/errors';
import { captureSite, showSite } from '../../steps/site';
import type { CheckText, StepArguments, StepText } from '../../steps/types/lookup';
import { checkText } from '../../steps/use';
import { builderFor } from './suite-builder';

/** Written as a method, whose parameters are compared loosely. So what `thus` returns is a `Chain` too. */
export type Keyword = {
  call<Text extends string>(this: void, text: StepText<Text>, ...data: StepArguments<Text>): Chain;
}['call'];

/** A keyword whose step is a test. */
export type CheckKeyword = <Text extends string>(
  text: CheckText<Text>,
  ...data: StepArguments<Text>
) => CheckChain;

/** What each keyword returns: `given('a').and('b').when('c')`. */
export interface Chain {
  given: Keyword;
  when: Keyword;
  and: Keyword;
  but: Keyword;
  thus: CheckKeyword;
}

/** After a `thus`, `and` and `but` are tests too. */
export interface CheckChain extends Chain {
  and: CheckKeyword;
  but: CheckKeyword;
}

function keyword(word: keyof Chain): Keyword {
  const call = (text: unknown, data?: unknown, extra?: unknown): Chain => {
    const site = captureSite(call);
    checkText(word, text, site);
    // `forEach(given)` and `given(text, a, b)` would otherwise lose or misplace data without a word.
    if (extra !== undefined) {
      const message = `${word}("${text}") at ${showSite(site)} takes one value as data. Pass several as an object.`;
      throw codedError('INVALID_ARGUMENT', message, TypeError);
    }
    builderFor(word, site).declare(word, text, data, site);
    return chain;
  };
  return Object.defineProperty(call, 'name', { value: word });
}

/**
 * Runs a step before the suite's tests, in order with its other `before` hooks.
 *
 * @example
 * given('a user', { name: 'root' }).and('I have 3 cukes');
 */
export const given = keyword('given');

/** As `given`, shown as "When". */
export const when = keyword('when');

/** As `given`, shown as "And". After a `thus`, it is a test like that one. */
export const and = keyword('and');

/** As `and`, shown as "But". */
export const but = keyword('but');

/**
 * A test whose body is a step, titled `Then <text>`. It fails by throwing or by returning `false`.
 *
 * @example
 * thus('the answer is 200').and('the body lists 2 probes');
 */
export const thus: CheckKeyword = keyword('thus');

export const chain: Chain = Object.freeze({ given, when, and, but, thus });
