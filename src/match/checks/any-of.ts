import { listMismatches, MAX_LISTED } from '../report';
import { partOf, type Rule } from '../rules/rule';
import { addTo, FEW_SHAPES, fingerprintAt, signatureOf } from './literals';
import { failsInside, nearest, type Checker, type Miss, type Wording } from './run';

const NEAREST_LINES = 5;

/**
 * The index of a long `anyOf`, and its count of mismatches. Rules are made anew for each comparison, so neither goes
 * stale.
 */
const memory = new WeakMap<Rule, { alternatives: Alternatives; mismatches: number }>();

function nearestAlternative(miss: Miss | undefined): Wording {
  if (!miss || !failsInside(miss)) return {};
  const failures = miss.trial.checks.filter((check) => !check.passed);
  return { note: `against the nearest of these:\n${listMismatches(failures, NEAREST_LINES)}` };
}

export const checkAnyOf: Checker = (run, rule, actual, at) => {
  if (rule.parts.length > FEW_SHAPES && !memory.has(rule)) {
    memory.set(rule, { alternatives: new Alternatives(rule.parts), mismatches: 0 });
  }
  const long = memory.get(rule);
  const tried = new Map<number, Miss>();
  for (const index of long?.alternatives.for(actual) ?? rule.parts.keys()) {
    const trial = run.trial(partOf(rule, index), actual, at);
    if (trial.passed) return run.keep(trial);
    tried.set(index, { trial, at });
  }

  // Finding the nearest alternative tries all of them, so it is done only for the mismatches that the message will
  // list.
  const isListed = !long || long.mismatches++ < MAX_LISTED;
  const misses = isListed
    ? rule.parts.map((part, index) => tried.get(index) ?? { trial: run.trial(part, actual, at), at })
    : tried.values();
  const miss = nearest(misses);
  run.record(false, rule, actual, at, () => nearestAlternative(miss));
};

/** The shapes that have their literals at the same places, by fingerprint. */
interface Group {
  places: PropertyKey[][];
  index: Map<string, number[]>;
}

/**
 * Narrows down the shapes that a value might match by the literals in them. Without this, `arrayOf(anyOf(…))`
 * with a shape for each item would cost the square of their number.
 */
class Alternatives {
  private readonly groups = new Map<string, Group>();
  private readonly withoutLiterals: number[] = [];

  constructor(private readonly rules: readonly Rule[]) {
    for (const [position, rule] of rules.entries()) {
      const signature = signatureOf(rule);
      if (!signature) {
        this.withoutLiterals.push(position);
        continue;
      }
      const { layout, places, fingerprint } = signature;
      const group = this.groups.get(layout) ?? { places, index: new Map<string, number[]>() };
      this.groups.set(layout, group);
      addTo(group.index, fingerprint, position);
    }
  }

  /** In the order in which they were written, since the first that matches gives labels their values. */
  for(value: unknown): Iterable<number> {
    const lists = [this.withoutLiterals];
    try {
      for (const { places, index } of this.groups.values()) {
        const alike = index.get(fingerprintAt(value, places));
        if (alike) lists.push(alike);
      }
    } catch {
      // A getter threw. What that means is for the comparison to say.
      return this.rules.keys();
    }
    return merged(lists);
  }
}

/** Joins ascending lists into one, only as far as it is read. */
function* merged(lists: number[][]): Iterable<number> {
  const cursors = lists.map((list) => ({ list, at: 0 }));
  const next = ({ list, at }: (typeof cursors)[number]): number => list[at] ?? Infinity;
  for (;;) {
    const least = cursors.reduce((best, cursor) => (next(cursor) < next(best) ? cursor : best));
    if (next(least) === Infinity) return;
    yield next(least);
    least.at++;
  }
}
