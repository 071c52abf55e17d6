import { listMismatches } from '../report/words';
import { partOf } from '../rules/rule';
import { MISSING } from '../values';
import { failsInside, nearest, type Miss } from './nearest';
import type { Check, Checker, Wording } from './run';

const NEAREST_LINES = 5;

export const checkAbsent: Checker = (run, rule, actual, at) => {
  run.record(actual === MISSING, rule, actual, at);
};

export const checkOptional: Checker = (run, rule, actual, at) => {
  if (actual === MISSING || actual === undefined) run.record(true, rule, actual, at);
  else run.check(partOf(rule), actual, at);
};

export const checkNot: Checker = (run, rule, actual, at) => {
  run.record(!run.trial(partOf(rule), actual, at, true).passed, rule, actual, at);
};

export const checkAllOf: Checker = (run, rule, actual, at) => {
  for (const part of rule.parts) run.check(part, actual, at);
};

function nearestAlternative(miss: Miss): Wording {
  if (!failsInside(miss)) return {};
  const failures = miss.trial.checks.filter((check) => !check.passed);
  return { note: `against the nearest of these:\n${listMismatches(failures, NEAREST_LINES)}` };
}

export const checkAnyOf: Checker = (run, rule, actual, at) => {
  const misses: Miss[] = [];
  for (const part of rule.parts) {
    const trial = run.trial(part, actual, at);
    if (trial.passed) return run.keep(trial);
    misses.push({ trial, at });
  }
  const miss = nearest(misses) as Miss;
  run.record(false, rule, actual, at, () => nearestAlternative(miss));
};

export const checkImplies: Checker = (run, rule, actual, at) => {
  const condition = run.trial(partOf(rule, 0), actual, at, true);
  if (!condition.passed) return run.record(true, rule, actual, at);
  run.bind(condition.bindings);
  run.check(partOf(rule, 1), actual, at);
};

export const checkExplain: Checker = (run, rule, actual, at) => {
  const start = run.checks.length;
  run.check(partOf(rule), actual, at);
  for (let index = start; index < run.checks.length; index++) {
    const check = run.checks[index] as Check;
    if (!check.passed) (check.explanations ??= []).push(rule.text);
  }
};
