import { unresolvedError } from '../failures/unresolved';
import { isPattern } from '../registry/parameter-types';
import { registry } from '../registry/store';
import type { Match, StepUse } from '../use';
import { matchPatterns } from './patterns';

/** The literal definition of a text, or else every pattern and matcher that accepts it. */
export function findMatches(text: string): Match[] {
  const normal = registry.named.has(text) ? text : text.normalize();
  const definition = registry.named.get(normal);
  if (definition && !isPattern(normal)) return [{ definition, captures: undefined }];
  return matchPatterns(normal);
}

/** Steps that cannot run: the first of them, and one error that speaks of all. */
export interface Unresolved {
  use: StepUse;
  error: Error;
}

/** Looks steps up before any of them runs. */
export function resolveAll(uses: readonly StepUse[]): Match[] | Unresolved {
  const matches: Match[] = [];
  let problems: [StepUse, Match[]][] | undefined;
  for (const use of uses) {
    try {
      const found = findMatches(use.text);
      if (found.length === 1) matches.push(found[0]!);
      else (problems ??= []).push([use, found]);
    } catch (error) {
      return { use, error: error as Error };
    }
  }
  if (!problems) return matches;
  return { use: problems[0]![0], error: unresolvedError(problems) };
}

export function resolve(use: StepUse): Match {
  const found = resolveAll([use]);
  if ('error' in found) throw found.error;
  return found[0]!;
}
