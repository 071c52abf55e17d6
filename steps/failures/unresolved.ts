import { codedError } from '../errors';
import { showInvisible } from '../matching/characters';
import { isBrowser } from '../platform';
import type { Definition } from '../registry/store';
import { shared } from '../shared';
import { indent } from '../show';
import { showSite } from '../site';
import type { Match, StepUse } from '../use';
import { adviceFor, hasDefinitions, listDefinitions } from './advice';
import { snippet } from './snippet';

/** How many steps get suggestions and a definition to paste. The rest are only listed. */
const MOST_ADVISED = 10;

const loading = shared('left-out steps', () => ({
  explain: undefined as (() => string | undefined) | undefined,
}));

/** For a run that leaves files unloaded. `explain` tells if those may have the steps that it lacks. */
export function explainLeftOutSteps(explain: () => string | undefined): void {
  loading.explain = explain;
}

/** A step with no definition, or with more than one. */
export interface Problem {
  use: StepUse;
  matches: Match[];
}

/** One error for steps that have no definition, or more than one. The first step decides its code. */
export function unresolvedError(
  problems: Problem[],
  writeSnippet: (uses: StepUse[]) => string = snippet,
): Error {
  const parts = problems.map(({ use, matches }, at) => {
    const subject = `step "${showInvisible(use.text)}" at ${showSite(use.site)}`;
    if (matches.length > 0) return `Ambiguous ${subject}\n${indent(ambiguity(matches))}`;
    const advice = at < MOST_ADVISED ? adviceFor(use.text) : [];
    return [`Undefined ${subject}`, ...advice.map((each) => indent(each))].join('\n');
  });

  const missing = problems.filter(({ matches }) => matches.length === 0).slice(0, MOST_ADVISED);
  if (missing.length > 0) {
    if (!hasDefinitions()) {
      const fix = isBrowser
        ? 'Import your step file in the page or in the test file.'
        : 'Load your step file with --require, as in: --require steps.ts';
      parts.push(`No steps are registered. ${fix}`);
    }
    const note = loading.explain?.();
    if (note) parts.push(note);
    const code = writeSnippet(missing.map(({ use }) => use));
    parts.push(`To define ${missing.length > 1 ? 'them' : 'it'}:\n\n${indent(code)}`);
  }
  const kind = problems[0]?.matches.length ? 'AMBIGUOUS_STEP' : 'UNDEFINED_STEP';
  return codedError(kind, indent(parts.join('\n\n'), 5).trimStart());
}

function ambiguity(matches: Match[]): string {
  const definitions = matches.map(({ definition }) => definition);
  return `It matches ${matches.length} definitions:\n${listDefinitions(definitions)}\n${cureFor(definitions)}`;
}

function cureFor(definitions: Definition[]): string {
  const scopes = new Set(definitions.map(({ scope }) => scope?.tags));
  if (scopes.size > 1) return 'Narrow their tags, so that only one of them applies here.';
  if (definitions.some(({ foreign }) => foreign)) return 'Narrow one of them, or remove it.';
  return 'Narrow one of them, or define this very text: a literal name wins.';
}
