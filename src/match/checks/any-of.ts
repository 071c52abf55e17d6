import { listMismatches, MAX_LISTED } from '../report/words';
import { partOf, type Rule } from '../rules/rule';
import { Alternatives } from './alternatives';
import { FEW_SHAPES } from './literals';
import { failsInside, nearest, type Miss } from './nearest';
import type { Checker, Wording } from './run';

const NEAREST_LINES = 5;

/** What is kept of a long `anyOf` from one value to the next. Rules last for one comparison. */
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

  // The search for the nearest tries every alternative, so only mismatches that can get a line have one.
  const isListed = !long || long.mismatches++ < MAX_LISTED;
  const misses = isListed
    ? rule.parts.map((part, index) => tried.get(index) ?? { trial: run.trial(part, actual, at), at })
    : tried.values();
  const miss = nearest(misses);
  run.record(false, rule, actual, at, () => nearestAlternative(miss));
};
