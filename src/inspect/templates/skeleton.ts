// A definition in the form in which a template is held against it.
import { ExpressionCompiler } from '../../../steps/matching/expression';
import { registry, type Definition } from '../../../steps/registry/store';
import { wordingOf } from '../editing/wording';
import { ANY_TEXT, reachOf, type Reach } from './reach';

export type Stretch = { spellings: string[] } | { reach: Reach; isParameter: boolean };

export interface Skeleton {
  stretches: Stretch[];
  ignoresCase: boolean;
  /** False if its words cannot be told from its parameters, as for a matcher function. */
  hasWording: boolean;
}

const OPEN: Stretch = { reach: ANY_TEXT, isParameter: false };
const skeletons = new WeakMap<Definition, Skeleton | undefined>();

/** Undefined for a pattern that is not well formed, which matches nothing. */
export function skeletonOf(definition: Definition): Skeleton | undefined {
  if (!skeletons.has(definition)) skeletons.set(definition, readSkeleton(definition));
  return skeletons.get(definition);
}

function readSkeleton(definition: Definition): Skeleton | undefined {
  const { matcher, foreign } = definition;
  const wording = wordingOf(definition);
  if (typeof matcher !== 'object') {
    if (!wording && typeof matcher === 'string' && !foreign?.match) return undefined;
    const stretches = wording?.map((part) => ('parameter' in part ? typeOf(part.parameter) : part));
    return { stretches: stretches ?? [OPEN], ignoresCase: false, hasWording: !!wording };
  }
  const { source, flags, ignoreCase, multiline, sticky } = matcher;
  const inForm = (text: string): string => (foreign ? text : text.normalize());
  const inner = (wording ?? [{ parameter: source }]).map((part): Stretch =>
    'parameter' in part
      ? { reach: reachOf(inForm(part.parameter), flags), isParameter: true }
      : { spellings: part.spellings.map(inForm) },
  );
  const isAnchored = (anchor: RegExp): boolean => !!wording && !multiline && anchor.test(source);
  const before = sticky || isAnchored(/^\^/) ? [] : [OPEN];
  const after = isAnchored(/(?<!\\)\$$/) ? [] : [OPEN];
  return { stretches: [...before, ...inner, ...after], ignoresCase: ignoreCase, hasWording: !!wording };
}

let types: { version: number; compiler: ExpressionCompiler; stretches: Map<string, Stretch> } | undefined;

function typeOf(parameter: string): Stretch {
  const { version } = registry;
  if (types?.version !== version) {
    types = { version, compiler: new ExpressionCompiler(), stretches: new Map() };
  }
  const { compiler, stretches } = types;
  if (!stretches.has(parameter)) {
    stretches.set(parameter, { reach: reachOfType(compiler, parameter), isParameter: true });
  }
  return stretches.get(parameter)!;
}

function reachOfType(compiler: ExpressionCompiler, parameter: string): Reach {
  try {
    const { source, flags } = compiler.parse(parameter).regexp;
    return reachOf(source.slice('^'.length, -'$'.length), flags);
  } catch {
    // Another tool, or another run, may know the type.
    return ANY_TEXT;
  }
}
