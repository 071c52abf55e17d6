import { MISSING } from '../../../steps/equality/objects';
import { partOf } from '../rules/rule';
import type { Check, Checker } from './run';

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
