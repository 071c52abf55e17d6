// Picks the few definitions that are worth comparing with an undefined step, in a time that does not grow with their number.
import { allDefinitions, registry, type Definition } from '../registry/store';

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
export function comparable(text: string): string {
  return text.normalize().toLowerCase().slice(0, 500);
}

export function hasDefinitions(): boolean {
  return currentIndex().definitions.length > 0;
}

/** The definitions whose names have most in common with the forms of a text, in the order of the registry. */
export function similarDefinitions(forms: string[]): Definition[] {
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
