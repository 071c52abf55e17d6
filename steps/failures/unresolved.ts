import { distance } from 'fastest-levenshtein';
import { codedError } from '../errors';
import { matchInScopes } from '../matching/matches';
import { candidatesFor, patternProblem } from '../matching/patterns';
import { isPattern } from '../registry/parameter-types';
import { allDefinitions, type Definition } from '../registry/store';
import { indent } from '../show';
import { showSite } from '../site';
import type { Match, StepUse } from '../use';
import { snippet, suggestName } from './snippet';
import { locateDefinition } from './source';

/** How many steps get suggestions and a definition to paste. The rest are only listed. */
const MOST_ADVISED = 10;

/** A step with no definition, or with more than one. */
export interface Problem {
  use: StepUse;
  matches: Match[];
}

/** One error for steps that have no definition, or more than one. The first step decides its code. */
export function unresolvedError(problems: Problem[]): Error {
  const parts = problems.map(({ use, matches }, at) => {
    const subject = `step "${use.text}" at ${showSite(use.site)}`;
    if (matches.length > 0) return `Ambiguous ${subject}\n${indent(ambiguity(matches))}`;
    return [
      `Undefined ${subject}`,
      ...(at < MOST_ADVISED ? advice(use.text).map((each) => indent(each)) : []),
    ].join('\n');
  });

  const missing = problems.filter(({ matches }) => matches.length === 0).slice(0, MOST_ADVISED);
  if (missing.length > 0) {
    if (allDefinitions().length === 0) {
      parts.push('No steps are registered. Load your step file with --require, as in: --require steps.ts');
    }
    const code = snippet(
      missing.map(({ use }) => ({ text: use.text, hasData: use.data !== undefined })),
      isPattern,
    );
    parts.push(`To define ${missing.length > 1 ? 'them' : 'it'}:\n\n${indent(code)}`);
  }
  const kind = problems[0]?.matches.length ? 'AMBIGUOUS_STEP' : 'UNDEFINED_STEP';
  return codedError(kind, indent(parts.join('\n\n'), 5).trimStart());
}

function ambiguity(matches: Match[]): string {
  const list = matches.map(({ definition }) => indent(showDefinition(definition))).join('\n');
  const scopes = new Set(matches.map(({ definition }) => definition.scope?.tags));
  const cure =
    scopes.size > 1
      ? 'Narrow their tags, so that only one of them applies here.'
      : 'Narrow one of them, or define this very text: a literal name wins.';
  return `It matches ${matches.length} definitions:\n${list}\n${cure}`;
}

function advice(text: string): string[] {
  const elsewhere = matchInScopes(text, () => true).map(({ definition }) => showDefinition(definition));
  if (elsewhere.length > 0) return [`It is defined only for other tags:\n${indent(elsewhere.join('\n'))}`];
  const nearest = nearestDefinitions(text);
  const lines =
    nearest.length > 0 ? [`Did you mean:\n${indent(nearest.map(showDefinition).join('\n'))}`] : [];
  for (const definition of new Set([...nearest, ...candidatesFor(text.normalize())])) {
    const problem = patternProblem(definition);
    const unknown = [...definition.name.matchAll(/(?<!\\)\{[\w-]+\}/g)].find(([type]) => !isPattern(type));
    if (unknown) {
      lines.push(
        `${unknown[0]} in ${showDefinition(definition)} is no known type. Add it with defineParameterType().`,
      );
    } else if (problem) {
      lines.push(`The pattern ${showDefinition(definition)} matches nothing:\n${indent(problem)}`);
    }
  }
  return lines;
}

/** Up to three names that differ from the text, or from the text with its values as parameters, in under half. */
export function nearestDefinitions(text: string): Definition[] {
  const forms = [text.normalize(), suggestName(text).name].map((form) => form.toLowerCase().slice(0, 500));
  const scored = allDefinitions().map((definition) => {
    const name = definition.name.normalize().toLowerCase().slice(0, 500);
    const score = Math.min(...forms.map((form) => distance(form, name) / Math.max(form.length, name.length)));
    return { definition, score };
  });
  const near = scored.filter(({ score }) => score <= 0.5).sort((a, b) => a.score - b.score);
  return near
    .slice(0, 3)
    .filter(({ score }) => score <= near[0]!.score + 0.2)
    .map(({ definition }) => definition);
}

function showDefinition(definition: Definition): string {
  const name = typeof definition.matcher === 'string' ? `"${definition.name}"` : definition.name;
  const scope = definition.scope ? ` for ${definition.scope.tags}` : '';
  return `${name}${scope} (${showSite(locateDefinition(definition))})`;
}
