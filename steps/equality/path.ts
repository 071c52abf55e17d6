import { lazyRegExp } from '../lazy-regexp';
import { inspect } from '../platform';

/** A place in the value, linked to its parent so that going one level down costs the same at any depth. */
export type Path = { readonly parent: Path; readonly key: PropertyKey } | undefined;

const identifier = lazyRegExp(String.raw`^[\p{ID_Start}$_][\p{ID_Continue}$]*$`, 'u');

export function child(parent: Path, key: PropertyKey): Path {
  return { parent, key };
}

export function keysTo(path: Path): PropertyKey[] {
  const keys: PropertyKey[] = [];
  for (let at = path; at; at = at.parent) keys.push(at.key);
  return keys.reverse();
}

function isIdentifier(key: PropertyKey): key is string {
  return typeof key === 'string' && identifier().test(key);
}

/** A key as an object literal has it; an index is in brackets. */
export function keyText(key: PropertyKey): string {
  if (typeof key !== 'string') return `[${String(key)}]`;
  return isIdentifier(key) ? key : inspect(key, { breakLength: Infinity });
}

/** The path as JavaScript has it, such as `user.tags[2]` or `headers['content-type']`. The root is `''`. */
export function pathText(path: Path): string {
  return keysTo(path)
    .map((key, index) => {
      if (isIdentifier(key)) return index === 0 ? key : `.${key}`;
      return typeof key === 'string' ? `[${keyText(key)}]` : keyText(key);
    })
    .join('');
}

/** The path for a message, in which the root needs a name. */
export function placeText(path: Path): string {
  return pathText(path) || '(root)';
}
