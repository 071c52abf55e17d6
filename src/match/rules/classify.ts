import { classPrototypes, isObject } from '../../../steps/equality/objects';
import { types } from '../../../steps/platform';
import { isCombinator } from '../shape';
import type { Callable, RuleKind, Schema } from './rule';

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
export function classify(shape: unknown): RuleKind {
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
