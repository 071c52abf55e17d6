import { show } from '../../steps/show';
import { Combinator, invalidShape, type CombinatorKind, type Shape } from './shape';

function exactly(count: number, usage: string, args: unknown[]): void {
  if (args.length === count) return;
  const wanted = count === 1 ? 'one argument' : 'two arguments';
  throw invalidShape(
    `${usage} takes ${wanted}, but got ${args.length}. Join shapes with allOf() or anyOf().`,
  );
}

function ofOne(kind: CombinatorKind, args: Shape[]): Shape {
  exactly(1, `${kind}(shape)`, args);
  return new Combinator(kind, args);
}

function ofSome(kind: CombinatorKind, shapes: Shape[]): Shape {
  if (shapes.length === 0) throw invalidShape(`${kind}() has nothing to check. Give it at least one shape.`);
  return new Combinator(kind, shapes);
}

function text(value: unknown, what: string): string {
  if (typeof value === 'string' && value !== '') return value;
  throw invalidShape(`${what} must be a string that is not empty, but got ${show(value)}.`);
}

/**
 * The key must not be there, not even with the value `undefined`.
 * @example assertShape(user, { password: absent });
 */
export const absent: Shape = new Combinator('absent', []);

/**
 * The key is missing, or its value is `undefined` or matches `shape`.
 * @example assertShape(probe, { nickname: optional(String) });
 */
export function optional(...args: [shape: Shape]): Shape {
  return ofOne('optional', args);
}

/**
 * The value is there, and does not match `shape`.
 * @example assertShape(response, { status: not(500) });
 */
export function not(...args: [shape: Shape]): Shape {
  return ofOne('not', args);
}

/**
 * The value matches every one of the shapes.
 * @example assertShape(port, allOf(Number, (n) => n > 1024));
 */
export function allOf(...shapes: Shape[]): Shape {
  return ofSome('allOf', shapes);
}

/**
 * The value matches at least one of the shapes.
 * @example assertShape(order, { state: anyOf('open', 'paid') });
 */
export function anyOf(...shapes: Shape[]): Shape {
  return ofSome('anyOf', shapes);
}

/**
 * An array, perhaps empty, whose items all match `shape`.
 * @example assertShape(probes, arrayOf({ id: Number }));
 */
export function arrayOf(...args: [shape: Shape]): Shape {
  return ofOne('arrayOf', args);
}

/**
 * An array with a different item for each of the shapes, in any order. It may have other items too.
 * @example assertShape(probes, including({ name: 'Juno' }, { name: 'Dawn' }));
 */
export function including(...shapes: Shape[]): Shape {
  return new Combinator('including', shapes);
}

/**
 * A value deeply equal to the one that the first `same(label)` of the shape met.
 * @example assertShape(exchange, { request: { id: same('id') }, reply: { to: same('id') } });
 */
export function same(label: string): Shape {
  return new Combinator('same', [], text(label, 'The label of same()'));
}

/**
 * The value matches `shape` if it matches `condition`.
 * @example assertShape(order, implies({ state: 'paid' }, { receipt: String }));
 */
export function implies(...args: [condition: Shape, shape: Shape]): Shape {
  exactly(2, 'implies(condition, shape)', args);
  return new Combinator('implies', args);
}

/**
 * `shape`, with `message` on each of its mismatches. `{path}` and `{actual}` in the message are filled in.
 * @example assertShape(order, { total: explain((n) => n > 0, '{actual} is no price') });
 */
export function explain(shape: Shape, message: string): Shape {
  return new Combinator('explain', [shape], text(message, 'The message of explain()'));
}
