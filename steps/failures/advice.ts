import { editDistance } from '../libraries';
import { showInvisible, withPlainSpaces } from '../matching/characters';
import { matchInScopes } from '../matching/matches';
import { candidatesFor, patternProblem, wouldMatchAsPattern } from '../matching/patterns';
import { isPattern } from '../registry/parameter-types';
import { allDefinitions, registry, type Definition } from '../registry/store';
import { indent } from '../show';
import { showSite } from '../site';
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

/**
 * Up to three definitions whose names differ from the text in less than half of their characters. The text is also
 * tried with parameters in place of its values.
 */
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

// Picks the few definitions that are worth comparing with an undefined step, in a time that does not grow with their number.

const MOST_PICKED = 50;
/** How many entries of the index are read for one text. */
const MOST_READ = 5000;
/** Names are indexed by each run of so many characters. */
const RUN = 4;

interface Index {
  version: number;
  definitions: Definition[];
  /** For each definition, how many different runs its name has. */
  sizes: number[];
  /** For each run, the positions of the definitions that have it. */
  holders: Map<string, number[]>;
}

let index: Index | undefined;

/** A name or a text in the form in which they are compared. */
function comparable(text: string): string {
  return text.normalize().toLowerCase().slice(0, 500);
}

export function hasDefinitions(): boolean {
  return currentIndex().definitions.length > 0;
}

/** The definitions whose names have most in common with the forms of a text, in the order of the registry. */
function similarDefinitions(forms: string[]): Definition[] {
  const { definitions, sizes, holders } = currentIndex();
  if (definitions.length <= MOST_PICKED) return definitions;
  const runs = new Set(forms.flatMap((form) => [...runsOf(form)]));
  // A rare run says most about which name is meant, and costs least.
  const lists = [...runs].map((run) => holders.get(run) ?? []).sort((a, b) => a.length - b.length);
  const counts = new Map<number, number>();
  let left = MOST_READ;
  for (const list of lists) {
    for (const at of list.slice(0, left)) counts.set(at, (counts.get(at) ?? 0) + 1);
    left -= list.length;
    if (left <= 0) break;
  }
  return [...counts]
    .map(([at, count]) => ({ at, score: count / (runs.size + (sizes[at] ?? 0)) }))
    .sort((a, b) => b.score - a.score)
    .slice(0, MOST_PICKED)
    .sort((a, b) => a.at - b.at)
    .map(({ at }) => definitions[at] as Definition);
}

function currentIndex(): Index {
  if (index?.version === registry.version) return index;
  const definitions = allDefinitions();
  const holders = new Map<string, number[]>();
  const sizes = definitions.map(({ name }, at) => {
    const runs = runsOf(comparable(name));
    for (const run of runs) {
      const list = holders.get(run);
      if (list) list.push(at);
      else holders.set(run, [at]);
    }
    return runs.size;
  });
  index = { version: registry.version, definitions, sizes, holders };
  return index;
}

/** The spaces around the text give runs to a short word, and to one with a mistake in its middle. */
function runsOf(text: string): Set<string> {
  const padded = `  ${text}  `;
  const runs = new Set<string>();
  for (let at = 0; at + RUN <= padded.length; at++) runs.add(padded.slice(at, at + RUN));
  return runs;
}
