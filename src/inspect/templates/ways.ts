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

const NONE: Way[] = [];
const DONE: Way[] = [{ placings: [], sharesWords: false }];

/** Tries one template on all definitions of a project. Nearly all of them fail, so failing allocates next to nothing. */
export class Ways {
  /** Definitions share the types of their parameters, so each type is run once from each offset. */
  private readonly ends = new Map<Reach, number[][]>();
  /** By stretch and offset: the skeleton that came there last, and its ways from there on. */
  private readonly visitors: Skeleton[] = [];
  private readonly found: Way[][] = [];

  constructor(readonly template: string) {}

  of(skeleton: Skeleton): Way[] {
    return this.from(skeleton, 0, 0);
  }

  private from(skeleton: Skeleton, index: number, at: number): Way[] {
    const stretch = skeleton.stretches[index];
    if (!stretch) return isAtEnd(this.template, at) ? DONE : NONE;
    const key = index * (this.template.length + 1) + at;
    if (this.visitors[key] === skeleton) return this.found[key]!;
    let ways = NONE;
    if ('reach' in stretch) {
      for (const end of this.endsOf(stretch.reach, at)) {
        ways = merged(ways, this.from(skeleton, index + 1, end));
      }
    } else {
      for (let taken = 0; taken < stretch.spellings.length; taken++) {
        const words = stretch.spellings[taken]!;
        for (const { end, isWritten } of placesOf(words, this.template, at, skeleton.ignoresCase)) {
          const rest = this.from(skeleton, index + 1, end);
          if (rest.length === 0) continue;
          const placing = isWritten ? { start: end - words.length, end, taken } : undefined;
          ways = merged(ways, withPlacing(rest, placing, hasWords(this.template.slice(at, end))));
        }
      }
    }
    this.visitors[key] = skeleton;
    return (this.found[key] = ways);
  }

  private endsOf(reach: Reach, at: number): number[] {
    if (!this.ends.has(reach)) this.ends.set(reach, []);
    return (this.ends.get(reach)![at] ??= [...reach(this.template, new Set([at]))]);
  }
}

/** Where some words may end, and whether they then stand in the template, all in a row. */
interface Place {
  end: number;
  isWritten: boolean;
}

function placesOf(words: string, template: string, from: number, ignoresCase: boolean): Place[] {
  const places: Place[] = [];
  const go = (done: number, at: number, isWritten: boolean): void => {
    for (; done < words.length; done++) {
      const there = template.charAt(at);
      if (isGap(there)) {
        go(done, at + 1, isWritten && done === 0);
        if (!mayHold(there, words.charAt(done))) return;
        isWritten = false;
      } else if (isSame(words.charAt(done), there, ignoresCase)) at++;
      else return;
    }
    places.push({ end: at, isWritten });
  };
  go(0, from, true);
  return places;
}

function isSame(a: string, b: string, ignoresCase: boolean): boolean {
  return a === b || (ignoresCase && a.toUpperCase() === b.toUpperCase());
}

function withPlacing(ways: Way[], placing: Placing | undefined, shares: boolean): Way[] {
  return ways.map(({ placings, sharesWords }) => ({
    placings: placings && placing && [placing, ...placings],
    sharesWords: sharesWords || shares,
  }));
}

/** Two ways with placings are enough to tell that there are several, and the others differ only in `sharesWords`. */
function merged(known: Way[], arriving: Way[]): Way[] {
  if (arriving.length === 0) return known;
  const ways = [...known];
  for (const way of arriving) {
    const alike = ways.filter(
      (each) => !each.placings === !way.placings && each.sharesWords === way.sharesWords,
    );
    const isKnown = ({ placings = [] }: Way): boolean =>
      placings.every(
        ({ start, taken }, at) => start === way.placings?.[at]?.start && taken === way.placings[at].taken,
      );
    if (alike.length < 2 && !alike.some(isKnown)) ways.push(way);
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
