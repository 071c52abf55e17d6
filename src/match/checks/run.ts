import { isObject, MISSING } from '../../../steps/equality/objects';
import type { Path } from '../../../steps/equality/path';
import { kindOf } from '../../../steps/errors';
import type { Rule, RuleKind } from '../rules/rule';

/** How a mismatch reads. `message` stands in for "expected …, found …"; `note` follows that. */
export interface Wording {
  expected?: string;
  found?: string;
  note?: string;
  message?: string;
}

/** One rule held against one value. */
export interface Check {
  readonly rule: Rule;
  readonly actual: unknown;
  readonly at: Path;
  readonly passed: boolean;
  /** Called only if the mismatch is reported: most of those in `anyOf` and `including` never are. */
  readonly wording?: () => Wording;
  /** The messages of the `explain` shapes around a mismatch, innermost first. */
  explanations?: string[];
}

/** What a label of `same` stands for, and where it was met. */
export interface Binding {
  readonly label: string;
  readonly value: unknown;
  readonly at: Path;
}

export type Checker = (run: Run, rule: Rule, actual: unknown, at: Path) => void;

/** The outcome of trying a rule, which counts only if it is given to `keep`. */
export interface Trial {
  readonly passed: boolean;
  readonly checks: Check[];
  /** The labels that got their value in it. */
  readonly bindings: readonly Binding[];
}

/** The rules that decide for themselves what a missing key means. It fails all others. */
const SEES_MISSING = new Set<RuleKind>(['absent', 'optional', 'explain', 'allOf', 'anyOf']);

/** The state of one comparison. */
export class Run {
  checks: Check[] = [];
  private readonly labels = new Map<string, Binding>();
  /** The same bindings in the order in which they were made, so that a trial can be undone. */
  private readonly bindings: Binding[] = [];
  /** For each circular rule, the values that it is being compared with further up. */
  private readonly open = new Map<Rule, Set<unknown>>();

  /** `negated` is set wherever a mismatch can lead to a pass: under `not`, and in a condition. */
  constructor(
    private readonly checkers: Record<RuleKind, Checker>,
    private negated: boolean,
  ) {}

  check(rule: Rule, actual: unknown, at: Path): void {
    if (actual === MISSING && !SEES_MISSING.has(rule.kind)) this.record(false, rule, actual, at);
    else if (rule.circular) this.checkCircular(rule, actual, at);
    else this.checkers[rule.kind](this, rule, actual, at);
  }

  record(passed: boolean, rule: Rule, actual: unknown, at: Path, wording?: () => Wording): void {
    this.checks.push({ rule, actual, at, passed, wording });
  }

  trial(rule: Rule, actual: unknown, at: Path, negate = false): Trial {
    const { checks, negated } = this;
    const earlier = this.bindings.length;
    this.checks = [];
    this.negated ||= negate;
    this.check(rule, actual, at);
    const trial = {
      passed: this.checks.every((check) => check.passed),
      checks: this.checks,
      bindings: this.bindings.slice(earlier),
    };
    this.checks = checks;
    this.unbind(trial.bindings);
    this.negated = negated;
    return trial;
  }

  keep(trial: Trial): void {
    for (const check of trial.checks) this.checks.push(check);
    this.bind(trial.bindings);
  }

  bindingOf(label: string): Binding | undefined {
    return this.labels.get(label);
  }

  bind(bindings: readonly Binding[]): void {
    for (const binding of bindings) {
      this.labels.set(binding.label, binding);
      this.bindings.push(binding);
    }
  }

  /** Undoes the latest bindings. */
  unbind(latest: readonly Binding[]): void {
    for (const { label } of latest) {
      this.labels.delete(label);
      this.bindings.pop();
    }
  }

  /** Throws again what the user's code threw, unless it can safely count as a mismatch. */
  tolerate(error: unknown): void {
    const assertion = isObject(error) && error.name === 'AssertionError';
    if (kindOf(error) === 'INVALID_SHAPE' || (this.negated && !assertion)) throw error;
  }

  /** A rule and a value that are already being compared further up are skipped. Any mismatch is reported there. */
  private checkCircular(rule: Rule, actual: unknown, at: Path): void {
    const values = this.open.get(rule) ?? new Set();
    if (values.has(actual)) return this.record(true, rule, actual, at);
    this.open.set(rule, values.add(actual));
    this.checkers[rule.kind](this, rule, actual, at);
    values.delete(actual);
  }
}

/** A failed trial, and the place of the value that was tried. */
export interface Miss {
  readonly trial: Trial;
  readonly at: Path;
}

/** Whether the value is of the right sort, and wrong only somewhere inside. */
export function failsInside({ trial, at }: Miss): boolean {
  return trial.checks.every((check) => check.passed || check.at !== at);
}

/** Higher is nearer: most checks passed, then a value of the right sort, then fewest mismatches. */
function nearness(miss: Miss): number {
  const passes = miss.trial.checks.filter((check) => check.passed).length;
  const failures = miss.trial.checks.length - passes;
  return passes + (failsInside(miss) ? 0.5 : 0) + 0.25 / Math.max(failures, 1);
}

/** The first of the misses that came closest to matching. */
export function nearest<T extends Miss>(misses: Iterable<T>): T | undefined {
  let best: T | undefined;
  let bestScore = -1;
  for (const miss of misses) {
    const score = nearness(miss);
    if (score > bestScore) [best, bestScore] = [miss, score];
  }
  return best;
}
