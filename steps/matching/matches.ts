import { isPattern } from '../registry/parameter-types';
import { registry, type Definition, type TagScope } from '../registry/store';
import { toNfc } from './characters';
import type { Match, TagsOf } from '../use';
import { matchPatterns } from './patterns';

/** The literal definition of a text, or else every pattern and matcher that accepts it. */
export function matchUnscoped(text: string): Match[] {
  const normal = toNfc(text);
  const definition = registry.named.get(normal);
  if (definition && !isPattern(normal)) return [{ definition, captures: undefined }];
  return matchPatterns(normal, isUnscoped);
}

/** Adds the foreign definitions that accept a text to the other matches of it. */
export function withForeign(matches: Match[], text: string): Match[] {
  return registry.hasForeign ? matches.concat(matchPatterns(text, isForeign)) : matches;
}

/** The scoped definitions that accept a text under some tags. Undefined if there are none. */
export function matchScoped(text: string, tagsOf: TagsOf): Match[] | undefined {
  if (registry.scoped.size === 0) return undefined;
  let tags: readonly string[] | undefined;
  const matches = matchInScopes(text, (scope) => scope.holds((tags ??= tagsOf())));
  return matches.length > 0 ? matches : undefined;
}

/**
 * Each tag expression is matched by itself. A literal name wins over the patterns with the same expression, and over no
 * others.
 */
export function matchInScopes(text: string, applies: (scope: TagScope) => boolean): Match[] {
  const normal = text.normalize();
  const literals: Match[] = [];
  const settled = new Set<string>();
  for (const [tags, { named }] of registry.scoped) {
    const definition = named.get(normal);
    if (!definition?.scope || isPattern(normal) || !applies(definition.scope)) continue;
    literals.push({ definition, captures: undefined });
    settled.add(tags);
  }
  const isOpen = ({ scope }: Definition): boolean => !!scope && !settled.has(scope.tags) && applies(scope);
  return [...literals, ...matchPatterns(normal, isOpen)];
}

function isUnscoped({ scope, foreign }: Definition): boolean {
  return !scope && !foreign;
}

function isForeign({ foreign }: Definition): boolean {
  return foreign !== undefined;
}
