// The ways in which a definition can match the texts that a template makes.
import { GAP, hasWords, isGap, mayHold } from './gaps';
import type { Skeleton } from './skeleton';
import { isAtEnd, type Reach } from './reach';

/** Where a template has some fixed words of a definition, and which of their spellings. */
interface Placing {
  start: number;
  end: number;
  taken: number;
}

export interface Way {
  /** One for each run of fixed words in the definition. Undefined if a gap has to give some of those words. */
  placings: Placing[] | undefined;
  /** Whether some fixed words of the definition are fixed words of the template. */
  sharesWords: boolean;
}

/** Tries one template on many definitions. Those share the types of their parameters, so each type is run once. */
export class Ways {
  private readonly ends = new Map<Reach, Set<number>[]>();

  constructor(readonly template: string) {}

  of({ stretches, ignoresCase }: Skeleton): Way[] {
    let ways = new Map<number, Way[]>([[0, [{ placings: [], sharesWords: false }]]]);
    for (const stretch of stretches) {
      const next = new Map<number, Way[]>();
      const arrive = (end: number, arriving: Way[]): unknown =>
        next.set(end, merged(next.get(end) ?? [], arriving));
      for (const [at, before] of ways) {
        if ('reach' in stretch) for (const end of this.endsOf(stretch.reach, at)) arrive(end, before);
        else {
          for (const [taken, words] of stretch.spellings.entries()) {
            this.place(words, at, ignoresCase, (end, isWritten) => {
              const placing = isWritten ? { start: end - words.length, end, taken } : undefined;
              const shares = hasWords(this.template.slice(at, end));
              arrive(
                end,
                before.map((way) => extended(way, placing, shares)),
              );
            });
          }
        }
      }
      if (next.size === 0) return [];
      ways = next;
    }
    return merged(
      [],
      [...ways].flatMap(([at, each]) => (isAtEnd(this.template, at) ? each : [])),
    );
  }

  private endsOf(reach: Reach, at: number): Set<number> {
    const known = this.ends.get(reach) ?? [];
    this.ends.set(reach, known);
    return (known[at] ??= reach(this.template, new Set([at])));
  }

  /** Tells each offset at which some words may end, and whether they then stand in the template, all in a row. */
  private place(
    words: string,
    from: number,
    ignoresCase: boolean,
    found: (end: number, isWritten: boolean) => void,
  ): void {
    const { template } = this;
    const go = (done: number, at: number, isWritten: boolean): void => {
      if (done === words.length) return found(at, isWritten);
      const [wanted, there] = [words.charAt(done), template.charAt(at)];
      if (isGap(there)) {
        if (mayHold(there, wanted)) go(done + 1, at, false);
        go(done, at + 1, isWritten && done === 0);
      } else if (wanted === there || (ignoresCase && wanted.toUpperCase() === there.toUpperCase())) {
        go(done + 1, at + 1, isWritten);
      }
    };
    go(0, from, true);
  }
}

function extended({ placings, sharesWords }: Way, placing: Placing | undefined, shares: boolean): Way {
  return { placings: placings && placing && [...placings, placing], sharesWords: sharesWords || shares };
}

/** Two ways with placings are enough to tell that there are several, and the others differ only in `sharesWords`. */
function merged(known: Way[], arriving: Way[]): Way[] {
  const ways = [...known];
  for (const way of arriving) {
    const alike = ways.filter(
      (each) => !each.placings === !way.placings && each.sharesWords === way.sharesWords,
    );
    const isSame = ({ placings = [] }: Way): boolean =>
      placings.every(
        ({ start, taken }, at) => start === way.placings?.[at]?.start && taken === way.placings[at].taken,
      );
    if (alike.length < 2 && !alike.some(isSame)) ways.push(way);
  }
  return ways;
}

/**
 * What a template gives to each parameter, with its gaps. Undefined unless every gap lies in a parameter, and the fixed
 * words tell where each parameter ends.
 */
export function valuesOf({ stretches }: Skeleton, template: string, { placings }: Way): string[] | undefined {
  if (!placings) return undefined;
  const counts = [0];
  for (const stretch of stretches) {
    if ('spellings' in stretch) counts.push(0);
    else if (stretch.isParameter) counts[counts.length - 1]!++;
  }
  const values: string[] = [];
  for (const [at, count] of counts.entries()) {
    const between = template.slice(placings[at - 1]?.end ?? 0, placings[at]?.start);
    if (count === 1) values.push([...between].map((each) => (isGap(each) ? GAP : each)).join(''));
    else if (count > 1 || between) return undefined;
  }
  return values;
}
