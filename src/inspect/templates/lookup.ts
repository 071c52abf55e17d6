// The definitions that a template may stand for.
import { withPlainSpaces } from '../../../steps/matching/characters';
import { allDefinitions, registry, type Definition } from '../../../steps/registry/store';
import type { Choice } from '../editing/wording';
import { withQuotedGaps } from './gaps';
import { skeletonOf, type Skeleton } from './skeleton';
import { valuesOf, Ways, type Way } from './ways';

/** A definition that can match a template. */
interface Candidate {
  definition: Definition;
  skeleton: Skeleton;
  /** In the form in which it matches. */
  template: string;
  ways: Way[];
}

let known: { version: number; all: Definition[]; found: Map<string, Definition[]> } | undefined;

/**
 * Empty only if no definition can match, whatever the gaps hold. Far-fetched ones are left out where there is a better
 * one: those for which a gap must close its quotes, or give all the words of the name.
 */
export function definitionsFor(template: string): Definition[] {
  const { version } = registry;
  if (known?.version !== version) known = { version, all: allDefinitions(), found: new Map() };
  const { all, found } = known;
  if (!found.has(template)) found.set(template, lookUp(template, all));
  return found.get(template)!;
}

function lookUp(template: string, all: Definition[]): Definition[] {
  const quoted = candidatesFor(withQuotedGaps(template), all);
  const candidates = quoted.length > 0 ? quoted : candidatesFor(template, all);
  const isClear = candidates.some((each) => hasAllWords(each) && sharesWords(each));
  return candidates
    .filter((each) => !isClear || hasAllWords(each) || sharesWords(each) || !each.skeleton.hasWording)
    .map(({ definition }) => definition);
}

/** As a run matches: in NFC unless the definition is foreign, and failing that with plain spaces. */
function candidatesFor(template: string, definitions: Definition[]): Candidate[] {
  const formsOf = (text: string): Ways[] =>
    [...new Set([text, withPlainSpaces(text)])].map((each) => new Ways(each));
  const [ours, foreign] = [formsOf(template.normalize()), formsOf(template)];
  const candidates: Candidate[] = [];
  for (const definition of definitions) {
    const skeleton = skeletonOf(definition);
    if (!skeleton) continue;
    for (const form of definition.foreign ? foreign : ours) {
      const ways = form.of(skeleton);
      if (ways.length === 0) continue;
      candidates.push({ definition, skeleton, template: form.template, ways });
      break;
    }
  }
  return candidates;
}

function candidateOf(definition: Definition, template: string): Candidate | undefined {
  return candidatesFor(withQuotedGaps(template), [definition])[0];
}

function hasAllWords({ skeleton, ways }: Candidate): boolean {
  return skeleton.hasWording && ways.some(({ placings }) => placings);
}

function sharesWords({ ways }: Candidate): boolean {
  return ways.some((way) => way.sharesWords);
}

/** Whether a definition can match a template that has all its fixed words. */
export function spellsOut(template: string, definition: Definition): boolean {
  const candidate = candidateOf(definition, template);
  return !!candidate && hasAllWords(candidate);
}

/** Whether a definition, which need not be in the registry, can match a template that has some of its words. */
export function resembles(template: string, definition: Definition): boolean {
  const candidate = candidateOf(definition, template);
  return !!candidate && (sharesWords(candidate) || hasAllWords(candidate));
}

/** A template, taken apart by a definition. Undefined if what its gaps hold could move the ends of the values. */
export function takeApart(
  template: string,
  definition: Definition,
): { values: string[]; choices: Choice[] } | undefined {
  const candidate = candidateOf(definition, template);
  const [way, other] = candidate?.ways ?? [];
  const values = candidate && way && !other && valuesOf(candidate.skeleton, candidate.template, way);
  if (!values) return undefined;
  const choices = candidate.skeleton.stretches
    .filter((stretch) => 'spellings' in stretch)
    .map(({ spellings }, at) => ({ spellings, taken: way.placings![at]!.taken }))
    .filter(({ spellings }) => spellings.length > 1);
  return { values, choices };
}
