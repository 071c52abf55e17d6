// What may be the name of a definition. Only loading tells which calls define steps, so any call may.
import type { Node, ObjectExpression } from '@babel/types';
import type { Range } from '../editing/types';
import type { Source } from './texts';
import { calleeOf, isCall, isMember, keyOf, stringOf, unwrapped, type Call, type Tree } from './tree';

/** A string, a `RegExp`, or a key that is a plain word. */
export interface Literal {
  raw: string;
  /** The value of a string, and otherwise the same as `raw`. */
  text: string;
  /** With its quotes. */
  range: Range;
}

/** The first argument of a call, or a key of the object that is passed. */
export interface Name extends Literal {
  /** The lines of the calls that get it. */
  callLines: number[];
  /** Whether it is a key with no value, as in `{ login }`. */
  isShorthand: boolean;
  /** Whether a method gets it that is not known to define steps, as in `text.replace(/a/, 'b')`. */
  isForOtherMethod: boolean;
  /** Whether other code can get an object that has it as a key, as when the definitions are exported. */
  isShared: boolean;
}

const DEFINER = /^(?:Given|When|Then|And|But|defineStep|addSteps)$/;

export function literalOf(node: Node, source: Source): Literal {
  const raw = source.text.slice(node.start!, node.end!);
  return { raw, text: keyOf(node) ?? raw, range: source.rangeOf(node.start!, node.end!) };
}

/** The line that a stack has for a call, counted from 1. */
export function lineOf({ callee }: Call, source: Source): number {
  return source.rangeOf(callee.end!, callee.end!).end.line + 1;
}

/** As in `Given('a user', …)`. */
export function nameIn(call: Call, tree: Tree, source: Source): Name[] {
  const [first, second] = call.arguments.map(unwrapped);
  if (!first || !second || (first.type !== 'RegExpLiteral' && stringOf(first) === undefined)) return [];
  const name: Name = {
    ...literalOf(first, source),
    callLines: [lineOf(call, source)],
    isShorthand: false,
    isForOtherMethod: isMember(call.callee) && !DEFINER.test(calleeOf(call)),
    isShared: isResultUsed(call, tree),
  };
  return [name];
}

/** The keys of an object that is the first argument of a call, by itself or through a variable. */
export function namesIn(object: ObjectExpression, tree: Tree, source: Source): Map<Node, Name> {
  const parent = tree.parentOf(tree.wrapped(object));
  const variable = parent?.type === 'VariableDeclarator' ? tree.variableOf(parent.id) : undefined;
  const places = (variable?.references ?? [object]).map((each) => tree.wrapped(each));
  const calls = places.flatMap((place) => {
    const call = tree.parentOf(place);
    return isCall(call) && call.arguments[0] === place ? call : [];
  });
  const isShared =
    (variable !== undefined && tree.isExported(variable.id)) ||
    calls.length < places.length ||
    calls.some((call) => calleeOf(call) !== 'addSteps' || isResultUsed(call, tree));

  const names = new Map<Node, Name>();
  const callLines = calls.map((call) => lineOf(call, source));
  for (const property of calls.length > 0 ? object.properties : []) {
    if (property.type === 'SpreadElement' || keyOf(property.key, property.computed) === undefined) continue;
    const isShorthand = property.type === 'ObjectProperty' && property.shorthand;
    const literal = literalOf(property.key, source);
    names.set(property.key, { ...literal, callLines, isShorthand, isForOtherMethod: false, isShared });
  }
  return names;
}

/** `addSteps` returns its definitions, by their names. */
function isResultUsed(call: Call, tree: Tree): boolean {
  return tree.parentOf(call)?.type !== 'ExpressionStatement';
}
