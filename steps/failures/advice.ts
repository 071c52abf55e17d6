import { editDistance } from '../libraries';
import { showInvisible, withPlainSpaces } from '../matching/characters';
import { matchInScopes } from '../matching/matches';
import { candidatesFor, patternProblem, wouldMatchAsPattern } from '../matching/patterns';
import { isPattern } from '../registry/parameter-types';
import type { Definition } from '../registry/store';
import { indent } from '../show';
import { showSite } from '../site';
import { comparable, similarDefinitions } from './similar';
import { suggestName } from './snippet';
import { locateDefinition } from './source';

/** What may help with a text that has no definition, a paragraph each. */
export function adviceFor(written: string): string[] {
  const text = withPlainSpaces(written.normalize());
  const elsewhere = matchInScopes(text, () => true).map(({ definition }) => definition);
  if (elsewhere.length > 0) return [`It is defined only for other tags:\n${listDefinitions(elsewhere)}`];

  const similar = similarTo(text);
  const nearest = nearestDefinitions(text, similar);
  const paragraphs = nearest.length > 0 ? [`Did you mean:\n${listDefinitions(nearest)}`] : [];
  for (const definition of new Set([...nearest, ...candidatesFor(text)])) {
    const fault = faultOf(definition);
    if (fault) paragraphs.push(fault);
  }
  for (const definition of similar) {
    if (!wouldMatchAsPattern(definition, text)) continue;
    paragraphs.push(
      `${showDefinition(definition)} would have matched as a pattern, but a name with no {type} is literal.\n` +
        'Define it with a RegExp, or once for each wording.',
    );
  }
  return paragraphs;
}

export function listDefinitions(definitions: Definition[]): string {
  return indent(definitions.map(showDefinition).join('\n'));
}

function faultOf(definition: Definition): string | undefined {
  const unknown = definition.name.match(/(?<!\\)\{[\w-]+\}/g)?.find((type) => !isPattern(type));
  if (unknown) {
    return `${unknown} in ${showDefinition(definition)} is no known type. Add it with defineParameterType().`;
  }
  const problem = patternProblem(definition);
  return problem && `The pattern ${showDefinition(definition)} matches nothing:\n${indent(problem)}`;
}

/** Up to three names that differ from the text, or from the text with its values as parameters, in under half. */
export function nearestDefinitions(text: string, among = similarTo(text)): Definition[] {
  const forms = formsOf(text);
  const scored = among.map((definition) => {
    const name = comparable(definition.name);
    const score = Math.min(
      ...forms.map((form) => editDistance(form, name) / Math.max(form.length, name.length)),
    );
    return { definition, score };
  });
  const near = scored.filter(({ score }) => score <= 0.5).sort((a, b) => a.score - b.score);
  const best = near[0]?.score ?? 0;
  return near
    .slice(0, 3)
    .filter(({ score }) => score <= best + 0.2)
    .map(({ definition }) => definition);
}

function formsOf(text: string): string[] {
  return [...new Set([text, suggestName(text).name].map(comparable))];
}

function similarTo(text: string): Definition[] {
  return similarDefinitions(formsOf(text));
}

function showDefinition(definition: Definition): string {
  const name = typeof definition.matcher === 'string' ? `"${definition.name}"` : definition.name;
  const scope = definition.scope ? ` for ${definition.scope.tags}` : '';
  return `${showInvisible(name)}${scope} (${showSite(locateDefinition(definition))})`;
}
