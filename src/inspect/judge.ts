// What counts as a fault. `check` and the language server both ask here, so they agree.
import { findMatches, findMatchesAnywhere } from '../../steps/matching/lookup';
import { reportMistakes } from '../../steps/matching/use-mistakes';
import type { Definition } from '../../steps/registry/store';
import type { Match } from '../../steps/use';
import { reportMistake } from '../../steps/warnings';
import { checkLoadedFiles } from '../declare/suite-mistakes';
import { testsIn } from '../plan/tree';
import { mistakesOfTest } from '../run/test-mistakes';
import { isTemplate } from './templates/gaps';
import { definitionsFor } from './templates/lookup';
import type { Use } from './uses';

export function matchesOf({ text, tags }: Pick<Use, 'text' | 'tags'>): Match[] {
  if (isTemplate(text)) {
    return definitionsFor(text).map((definition) => ({ definition, captures: undefined }));
  }
  return tags ? findMatches(text, () => tags) : findMatchesAnywhere(text);
}

export function faultOf(
  { text, tags, doubtful }: Pick<Use, 'text' | 'tags' | 'doubtful'>,
  matches: Match[],
): 'undefined' | 'ambiguous' | undefined {
  if (doubtful || matches.length === 1) return undefined;
  if (matches.length === 0) return 'undefined';
  // Each text that a template makes may well have just one of them.
  if (isTemplate(text)) return undefined;
  // With its tags unknown, a step may well get just one of several scopes.
  const scopes = new Set(matches.map(({ definition }) => definition.scope?.tags));
  return tags || scopes.size === 1 ? 'ambiguous' : undefined;
}

export function reportMistakesOfUse(use: Omit<Use, 'file' | 'tags'>, matches: Match[]): void {
  for (const match of use.doubtful ? [] : matches) reportMistakes(use, match);
}

/** The definitions that lost to this one, unless that was said to be meant. */
export function replacedBy({ replaces, meansToReplace }: Definition): Definition[] {
  if (!replaces) return [];
  return meansToReplace ? replacedBy(replaces) : [replaces, ...replacedBy(replaces)];
}

/** Reports the mistakes that a run of the loaded files would fail for, skipped tests too. Those of steps are found above. */
export function reportDeclaredMistakes(root: Mocha.Suite, isParallel: boolean): void {
  checkLoadedFiles(root);
  for (const test of testsIn(root)) mistakesOfTest(test, isParallel).forEach(reportMistake);
}
