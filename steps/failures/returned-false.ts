// The failure of a step for what it returns, with the values that it was decided on.
import { codedError } from '../errors';
import { parameterName } from '../registry/function-source';
import type { Frame, Invocation } from '../running/frame';
import { indent, show } from '../show';
import { nameOfUse } from '../use';
import { showMasked } from './data';
import { storedField } from './masked-copy';
import { isSecretKey, MASK } from './secrets';

const MOST_VALUES = 10;
const LONGEST_VALUE = 120;
const OF_MOCHA = new Set(['test', 'currentTest', '_runnable']);
/** Such as `world.tank.fuel` or `this.tank?.fuel`, in a definition's source. A bundler may rename `world` to `world$1`. */
const PATH = /\b(world(?:\$?\d+)?|this)((?:\??\.[\w$]+)+)/g;

/** A value, and how the definition reached it: `['world', 'tank', 'fuel']`, or the name of a parameter. */
type Named = [path: string[], value: unknown];

const ACTION_FIX =
  'If it is an action that only happened to return false, put its body in braces: () => { map.delete(key); }. Await any promise in there.';
const FALSY_FIX = 'A check fails on any falsy result but undefined. Return a comparison, or assert.';

/** @param role a try is one of `eventually` */
export function returnedFalse(
  { use, invocation, scope }: Frame,
  result: unknown,
  role: 'action' | 'check' | 'try',
): Error {
  const values = invocation ? [...argumentsOf(invocation), ...readsOf(invocation, scope.state)] : [];
  const lines = values.slice(0, MOST_VALUES).map((named) => indent(showNamed(named)));
  if (values.length > MOST_VALUES) lines.push(indent(`… ${values.length - MOST_VALUES} more`));
  const isFalsy = role === 'check' && result !== false;
  if (isFalsy) lines.push(FALSY_FIX);
  if (role === 'action') lines.push(ACTION_FIX);
  const message = [`${nameOfUse(use)} returned ${show(result)}.`, ...lines.map((line) => indent(line, 5))];
  return codedError(isFalsy ? 'FALSY_RESULT' : 'RETURNED_FALSE', message.join('\n'));
}

export function returnedStatus({ use }: Frame, status: unknown): Error {
  const message =
    `${nameOfUse(use)} returned ${show(status)}, which skips nothing here. ` +
    'To skip the test, call this.skip() or world.skip(). If the step only happened to return that text, put its body in braces, and await any promise in there.';
  return codedError('STATUS_RESULT', message);
}

/** The last argument is the step's data, which every failure shows already. */
function argumentsOf({ fn, args }: Invocation): Named[] {
  return args.slice(0, -1).map((value, at) => [[parameterName(fn, at) ?? `argument ${at + 1}`], value]);
}

/**
 * Only reads of `world` are noted as they happen: `this` is Mocha's own object, and the values in the world are the
 * user's. What the step read of those is taken from its source, as far as plain fields lead.
 */
function readsOf({ fn, reads }: Invocation, state: object): Named[] {
  const paths = [...Function.prototype.toString.call(fn).matchAll(PATH)].map(([, holder, rest = '']) => [
    holder === 'this' ? holder : 'world',
    ...rest.split(/\??\./).slice(1),
  ]);
  const read = [...(reads ?? [])].map(([key, value]): Named => [['world', key], value]);
  for (const [holder, key = ''] of paths) {
    const field = holder === 'this' && !reads?.has(key) && storedField(state, key);
    if (field) read.push([['this', key], field.value]);
  }
  const all = read
    .filter(([[, key = '']]) => !OF_MOCHA.has(key))
    .flatMap((named) => [named, ...partsOf(named, paths)])
    .filter(([, value]) => typeof value !== 'function');
  return [...new Map(all.map((named) => [named[0].join('.'), named])).values()];
}

/** For a value that is too long to show whole, the parts of it that the source names. */
function partsOf([[holder, key], whole]: Named, paths: string[][]): Named[] {
  if (showMasked(whole, LONGEST_VALUE).length < LONGEST_VALUE) return [];
  const own = paths.filter((path) => path[0] === holder && path[1] === key);
  return own.map((path) => {
    let value = whole;
    let length = 2;
    for (const part of path.slice(length)) {
      const field = storedField(value, part);
      if (!field || typeof field.value === 'function') break;
      value = field.value;
      length++;
    }
    return [path.slice(0, length), value];
  });
}

function showNamed([path, value]: Named): string {
  const [first, ...keys] = path;
  const name = first + keys.map((key) => (/^[\w$]+$/.test(key) ? `.${key}` : `[${show(key)}]`)).join('');
  return `${name}: ${showMasked(path.some(isSecretKey) ? MASK : value, LONGEST_VALUE)}`;
}
