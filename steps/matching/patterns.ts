import type { Node } from '@cucumber/cucumber-expressions';
import { codedError, messageOf } from '../errors';
import { isPattern } from '../registry/parameter-types';
import { allDefinitions, registry, type Definition, type MatcherFunction } from '../registry/store';
import { show } from '../show';
import { showSite } from '../site';
import type { Match } from '../use';
import { ExpressionCompiler, type Compiled, type Parameter } from './expression';
import { expressionFragments, FragmentIndex, regExpFragments } from './fragment-index';

/** Every definition that is not literal, at one version of the registry. Each is compiled when first a candidate. */
class Patterns {
  readonly version = registry.version;
  private readonly index = new FragmentIndex(allDefinitions().filter(isNotLiteral), fragmentsOf);
  private readonly compiled = new Map<Definition, Compiled | Error>();
  private compiler: ExpressionCompiler | undefined;

  private latest: { text: string; candidates: Definition[] } | undefined;

  /** One look-up may ask for the same text several times: for scoped definitions, for ours, and for foreign ones. */
  candidates(text: string): Definition[] {
    if (this.latest?.text !== text) this.latest = { text, candidates: this.index.candidates(text) };
    return this.latest.candidates;
  }

  get expressions(): ExpressionCompiler {
    return (this.compiler ??= new ExpressionCompiler());
  }

  compile(definition: Definition): Compiled | Error {
    let compiled = this.compiled.get(definition);
    if (!compiled) this.compiled.set(definition, (compiled = this.build(definition)));
    return compiled;
  }

  private build(definition: Definition): Compiled | Error {
    const { matcher, foreign } = definition;
    if (typeof matcher === 'function') return (text) => callMatcher(definition, matcher, text);
    if (typeof matcher === 'object' && !foreign) return compileRegExp(stateless(matcher, true));
    // A foreign name with no syntax in it is compared as text, since compiling it would cost more than all its uses.
    if (typeof matcher === 'string' && !/[(){}/\\]/.test(matcher)) {
      return (text) => (text === matcher ? () => [] : undefined);
    }
    if (foreign?.match) return foreign.match.bind(foreign);
    try {
      if (typeof matcher === 'object') return this.expressions.compileTyped(stateless(matcher, false));
      return this.expressions.compile(matcher);
    } catch (error) {
      return error as Error;
    }
  }
}

let cached: Patterns | undefined;

function patterns(): Patterns {
  if (cached?.version !== registry.version) cached = new Patterns();
  return cached;
}

/**
 * Of the patterns and matchers that `applies` lets through, those that accept a text in NFC. A pattern that is not
 * well formed accepts nothing.
 */
export function matchPatterns(text: string, applies: (definition: Definition) => boolean): Match[] {
  const current = patterns();
  const matches: Match[] = [];
  for (const definition of current.candidates(text)) {
    if (!applies(definition)) continue;
    const compiled = current.compile(definition);
    if (typeof compiled !== 'function') continue;
    const captures = compiled(text);
    if (captures) matches.push({ definition, captures });
  }
  return matches;
}

/** Why a definition's pattern is not well formed, if it is not. */
export function patternProblem(definition: Definition): string | undefined {
  const compiled = isNotLiteral(definition) && patterns().compile(definition);
  return compiled instanceof Error ? compiled.message : undefined;
}

/** The definitions that have all their fixed words in a text. */
export function candidatesFor(text: string): Definition[] {
  return patterns().candidates(text);
}

/** What each `{type}` of a well-formed pattern takes from a text. Undefined if it does not accept the text. */
export function parametersOf({ matcher }: Definition, text: string): Parameter[] | undefined {
  return typeof matcher === 'string' ? patterns().expressions.parameters(matcher, text) : undefined;
}

/** The syntax tree of an expression. Throws for one that is not well formed. */
export function syntaxOf(source: string): Node {
  return patterns().expressions.parse(source).ast;
}

/** Whether a literal name such as `a cuke(s)` or `^a (\d+)$` would accept a text, if it were read as it looks. */
export function wouldMatchAsPattern({ matcher, foreign }: Definition, text: string): boolean {
  if (foreign || typeof matcher !== 'string' || isPattern(matcher)) return false;
  try {
    if (/^\^|\$$/.test(matcher) && new RegExp(`^(?:${matcher})$`).test(text)) return true;
    const hasSyntax = /[(/\\]/.test(matcher);
    const hasWords = expressionFragments(matcher).every((fragment) => text.includes(fragment));
    return hasSyntax && hasWords && patterns().expressions.parameters(matcher, text) !== undefined;
  } catch {
    // It is not well formed, so it only happens to have such characters.
    return false;
  }
}

function isNotLiteral({ matcher, foreign }: Definition): boolean {
  return foreign !== undefined || typeof matcher !== 'string' || isPattern(matcher);
}

function fragmentsOf({ matcher, foreign }: Definition): string[] {
  if (typeof matcher === 'function') return [];
  return typeof matcher === 'string'
    ? expressionFragments(matcher)
    : regExpFragments(stateless(matcher, !foreign));
}

/** With `g` or `y`, a match would depend on the one before. */
function stateless({ source, flags }: RegExp, inNfc: boolean): RegExp {
  const anchored = flags.includes('y') ? `^(?:${source})` : source;
  return new RegExp(inNfc ? anchored.normalize() : anchored, flags.replace(/[gy]/g, ''));
}

function compileRegExp(regexp: RegExp): Compiled {
  return (text) => {
    const found = regexp.exec(text);
    return found ? () => found.slice(1) : undefined;
  };
}

function callMatcher(definition: Definition, matcher: MatcherFunction, text: string): Match['captures'] {
  const subject = (): string => `The matcher at ${showSite(definition.site)}, given "${text}",`;
  let captures: unknown;
  try {
    captures = matcher(text);
  } catch (cause) {
    throw Object.assign(codedError('INVALID_DEFINITION', `${subject()} threw: ${messageOf(cause)}`), {
      cause,
    });
  }
  if (Array.isArray(captures)) return () => [...(captures as unknown[])];
  if (captures === undefined || captures === null || captures === false) return undefined;
  const message = `${subject()} returned ${show(captures)}. Return an array of captures, or undefined.`;
  throw codedError('INVALID_DEFINITION', message, TypeError);
}
