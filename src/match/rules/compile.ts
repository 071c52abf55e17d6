import { classPrototypes, isObject, keysOf } from '../../../steps/equality/objects';
import { child, placeText, type Path } from '../../../steps/equality/path';
import { types } from '../../../steps/platform';
import { show } from '../../../steps/show';
import { invalidShape, isCombinator } from '../shape';
import { isThenable } from '../values';
import type { Callable, Rule, RuleKind, Schema } from './rule';

const NO_KEYS: readonly PropertyKey[] = [];

/** Refuses the shapes that no value could fail. */
function validate(shape: unknown, kind: RuleKind, at: Path): void {
  if (kind === 'value' && isThenable(shape)) {
    throw invalidShape(`The shape at ${placeText(at)} is a promise. Await it first.`);
  }
  if (kind === 'function' && (types.isAsyncFunction(shape) || types.isGeneratorFunction(shape))) {
    const what = types.isGeneratorFunction(shape) ? 'a generator' : 'async, so it returns a promise';
    throw invalidShape(
      `The function at ${placeText(at)} is ${what}. Matching is synchronous: use a plain function.`,
    );
  }
}

function shapesIn({ kind, shape, keys }: Rule): readonly unknown[] {
  if (kind === 'object') return keys.map((key) => (shape as Record<PropertyKey, unknown>)[key]);
  if (kind === 'array') return shape as unknown[];
  return isCombinator(shape) ? shape.shapes : NO_KEYS;
}

class Compiler {
  private readonly known = new Map<unknown, Rule>();
  private readonly open = new Set<Rule>();

  compile(shape: unknown, at: Path): Rule {
    const known = this.known.get(shape);
    if (known) {
      known.circular ||= this.open.has(known);
      return known;
    }
    const rule = this.start(shape, at);
    const shapes = shapesIn(rule);
    if (shapes.length === 0) return rule;
    this.open.add(rule);
    for (let index = 0; index < shapes.length; index++) {
      const key = rule.kind === 'array' ? index : rule.keys[index];
      rule.parts.push(this.compile(shapes[index], key === undefined ? at : child(at, key)));
    }
    this.open.delete(rule);
    return rule;
  }

  private start(shape: unknown, at: Path): Rule {
    const kind = classify(shape);
    validate(shape, kind, at);
    const keys = kind === 'object' ? keysOf(shape as object) : NO_KEYS;
    const text = isCombinator(shape) ? shape.text : '';
    const rule: Rule = { kind, shape, parts: [], keys, text, circular: false };
    if (isObject(shape) || typeof shape === 'function') this.known.set(shape, rule);
    return rule;
  }
}

/** Reads a whole shape before any value is looked at, so a mistake shows even in a branch that isn't taken. */
export function compile(shape: unknown): Rule {
  const rule = new Compiler().compile(shape, undefined);
  for (const [label, uses] of countLabels(rule)) {
    if (uses > 1) continue;
    throw invalidShape(
      `same(${show(label)}) is used once in this shape, so it compares nothing. ` +
        'Use the label at both places that must agree, and check its spelling.',
    );
  }
  return rule;
}

function isSchema(shape: object): boolean {
  return '~standard' in shape && typeof (shape as Partial<Schema>)['~standard']?.validate === 'function';
}

/**
 * A constructor written as a `function` returns undefined when it is called, which would pass any value. So
 * every sign of one counts: methods, a parent, an assignment to `this`, or a capital letter.
 */
function isClass(shape: Callable): boolean {
  const property = Object.getOwnPropertyDescriptor(shape, 'prototype');
  const prototype: unknown = property?.value;
  if (!property?.writable) return property !== undefined;
  if (!isObject(prototype) || types.isGeneratorFunction(shape)) return false;
  return (
    Reflect.ownKeys(prototype).some((key) => key !== 'constructor') ||
    classPrototypes(prototype).length > 0 ||
    /^\p{Lu}/u.test(shape.name) ||
    /\bthis\.[\w$]+\s*=(?!=)/.test(Function.prototype.toString.call(shape))
  );
}

/** Which row of the table of shapes applies. A schema comes first: it may be a function or a plain object. */
function classify(shape: unknown): RuleKind {
  if (typeof shape === 'function') {
    if (isSchema(shape)) return 'schema';
    return isClass(shape as Callable) ? 'class' : 'function';
  }
  if (!isObject(shape)) return 'value';
  if (isCombinator(shape)) return shape.kind;
  if (isSchema(shape)) return 'schema';
  if (Array.isArray(shape)) return 'array';
  if (classPrototypes(shape).length === 0) return 'object';
  if (typeof shape.test === 'function' && typeof shape.message === 'string') return 'matcher';
  return types.isRegExp(shape) ? 'pattern' : 'value';
}

/**
 * Counts the uses of each label of `same` under a rule. A count above one may be too low. A label in `arrayOf` counts
 * as used many times.
 */
export function countLabels(root: Rule): Map<string, number> {
  const uses = new Map<string, number>();
  const visits = new Map<Rule, number>();
  const waiting = [root];
  for (let rule = waiting.pop(); rule; rule = waiting.pop()) {
    if (rule.kind === 'same') uses.set(rule.text, (uses.get(rule.text) ?? 0) + 1);
    const visited = visits.get(rule) ?? 0;
    if (rule.parts.length === 0 || visited === 2) continue;
    visits.set(rule, visited + 1);
    for (const part of rule.parts) waiting.push(part);
    if (rule.kind === 'arrayOf') waiting.push(...rule.parts);
  }
  return uses;
}
