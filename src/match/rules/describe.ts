import { valueText } from '../../../steps/equality/contrast';
import { keyText } from '../../../steps/equality/path';
import { shorten, show } from '../../../steps/show';
import { partOf, type Callable, type Matcher, type Rule, type Schema } from './rule';

const WIDTH = 100;

const TYPE_NAMES = new Map<unknown, string>([
  [String, 'a string'],
  [Number, 'a number'],
  [Boolean, 'a boolean'],
  [BigInt, 'a bigint'],
  [Symbol, 'a symbol'],
  [Function, 'a function'],
  [Array, 'an array'],
  [Object, 'an object'],
]);

/** A function is shown by its name, unless that name only comes from the key under which it was written. */
function functionText(fn: Callable): string {
  const source = Function.prototype.toString.call(fn).replace(/\s+/g, ' ');
  return fn.name && source.startsWith('function') ? fn.name : source;
}

function partsText(rule: Rule, room: number): string {
  let text = '';
  for (const [index, part] of rule.parts.entries()) {
    if (index > 0) text += ', ';
    if (text.length >= room) return `${text}…`;
    const key = rule.keys[index];
    if (key !== undefined) text += `${keyText(key)}: `;
    text += notation(part, room - text.length - 2);
  }
  return text;
}

/** The shape much as it was written. The room shrinks at each level, which also ends a circular shape. */
function notation(rule: Rule, room: number): string {
  switch (rule.kind) {
    case 'value':
    case 'pattern':
      return valueText(rule.shape);
    case 'class':
      return (rule.shape as Callable).name || 'an unnamed class';
    case 'function':
      return functionText(rule.shape as Callable);
    case 'matcher':
      return (rule.shape as Matcher).message;
    case 'schema':
      return `the ${(rule.shape as Schema)['~standard'].vendor} schema`;
    case 'object':
      return rule.parts.length > 0 ? `{ ${partsText(rule, room)} }` : '{}';
    case 'array':
      return `[${partsText(rule, room)}]`;
    case 'absent':
      return 'absent';
    case 'same':
      return `same(${show(rule.text)})`;
    case 'explain':
      return notation(partOf(rule), room);
    default:
      return `${rule.kind}(${partsText(rule, room)})`;
  }
}

export function shapeText(rule: Rule): string {
  return shorten(notation(rule, WIDTH), WIDTH);
}

/** What a rule asks for, in words that follow "expected". */
export function describe(rule: Rule): string {
  switch (rule.kind) {
    case 'pattern':
      return `a string matching ${shapeText(rule)}`;
    case 'class':
      return TYPE_NAMES.get(rule.shape) ?? `an instance of ${shapeText(rule)}`;
    case 'function':
    case 'matcher':
    case 'schema':
      return `a value accepted by ${shapeText(rule)}`;
    case 'object':
      return rule.parts.length > 0 ? `an object with ${shapeText(rule)}` : 'an object';
    case 'absent':
      return 'nothing';
    case 'not':
      return `anything but ${describe(partOf(rule))}`;
    default:
      return shapeText(rule);
  }
}
