import { unresolvedError, type Problem } from '../failures/unresolved';
import type { Match, StepUse, TagsOf } from '../use';
import { withPlainSpaces } from './characters';
import { matchInScopes, matchScoped, matchUnscoped, withForeign } from './matches';
import { refuseMistakes } from './use-mistakes';

const NO_TAGS: TagsOf = () => [];

/** The definitions that a text stands for under some tags. A step can run only if there is exactly one. */
export function findMatches(text: string, tagsOf = NO_TAGS): Match[] {
  const matches = matchScoped(text, tagsOf) ?? withForeign(matchUnscoped(text), text);
  if (matches.length > 0) return matches;
  const plain = withPlainSpaces(text);
  return plain === text ? matches : (matchScoped(plain, tagsOf) ?? matchUnscoped(plain));
}

/** The definitions that a text may stand for, where its tags are not known. */
export function findMatchesAnywhere(text: string): Match[] {
  const anywhere = (form: string): Match[] => [...matchInScopes(form, () => true), ...matchUnscoped(form)];
  const matches = withForeign(anywhere(text), text);
  const plain = withPlainSpaces(text);
  return matches.length > 0 || plain === text ? matches : anywhere(plain);
}

/** Steps that cannot run: the first of them, and one error that speaks of all. */
export interface Unresolved {
  use: StepUse;
  error: Error;
}

/** Looks steps up before any of them runs. */
export function resolveAll(uses: readonly StepUse[], tagsOf?: TagsOf): Match[] | Unresolved {
  const resolved: Match[] = [];
  const problems: Problem[] = [];
  for (const use of uses) {
    try {
      const matches = findMatches(use.text, tagsOf);
      if (isSingle(matches)) resolved.push(accept(use, matches[0]));
      else problems.push({ use, matches });
    } catch (error) {
      return { use, error: error as Error };
    }
  }
  const [first] = problems;
  return first ? { use: first.use, error: unresolvedError(problems) } : resolved;
}

export function resolve(use: StepUse, tagsOf?: TagsOf): Match {
  const matches = findMatches(use.text, tagsOf);
  if (isSingle(matches)) return accept(use, matches[0]);
  throw unresolvedError([{ use, matches }]);
}

function accept(use: StepUse, match: Match): Match {
  refuseMistakes(use, match);
  return match;
}

function isSingle(matches: Match[]): matches is [Match] {
  return matches.length === 1;
}
