import type { CombinatorKind } from '../shape';

export type RuleKind =
  CombinatorKind | 'array' | 'class' | 'function' | 'matcher' | 'object' | 'pattern' | 'schema' | 'value';

/** A shape that has been read and found valid. Rules form a graph, with a cycle where the shape has one. */
export interface Rule {
  readonly kind: RuleKind;
  /** The shape as the user wrote it. */
  readonly shape: unknown;
  /** The rules of an object's values, an array's items or a combinator's arguments. */
  readonly parts: Rule[];
  /** An object's keys, one for each part. */
  readonly keys: readonly PropertyKey[];
  /** The label of `same`, or the message of `explain`. */
  readonly text: string;
  /** Whether the rule is among its own parts, at any depth. */
  circular: boolean;
}

export function partOf(rule: Rule, index = 0): Rule {
  return rule.parts[index] as Rule;
}

/** The parts of the Standard Schema interface that are used. */
export interface Schema {
  '~standard': { vendor: string; validate(value: unknown): { issues?: readonly SchemaIssue[] } };
}

export interface SchemaIssue {
  message: string;
  path?: readonly (PropertyKey | { key: PropertyKey })[];
}

/** A sinon matcher. */
export interface Matcher {
  message: string;
  test(value: unknown): unknown;
}

export type Callable = (value: unknown) => unknown;
