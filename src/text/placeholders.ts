import { lazyRegExp } from '../../steps/lazy-regexp';

/** `<name>`, with no space just inside the brackets, so that `a < b > c` is text. `\<` is a bracket too. */
const placeholder = lazyRegExp(
  String.raw`\\<|<([\p{L}\p{N}_$](?:[\p{L}\p{M}\p{N}_$. -]*[\p{L}\p{M}\p{N}_$])?)>`,
  'gu',
);

export interface Template {
  /** One more than there are names. */
  texts: string[];
  names: string[];
}

export function parseTemplate(source: string): Template {
  const template: Template = { texts: [], names: [] };
  let text = '';
  let end = 0;
  for (const { 0: whole, 1: name, index } of source.matchAll(placeholder())) {
    text += source.slice(end, index);
    end = index + whole.length;
    if (name === undefined) {
      text += '<';
    } else {
      template.texts.push(text);
      template.names.push(name);
      text = '';
    }
  }
  template.texts.push(text + source.slice(end));
  return template;
}

/** Values are put in as they are, in one pass: a `$&` or a `<name>` in one stays text. */
export function fillTemplate({ texts, names }: Template, textOf: (name: string) => string): string {
  let filled = '';
  for (const [at, text] of texts.entries()) {
    const name = names[at];
    filled += name === undefined ? text : text + textOf(name);
  }
  return filled;
}

export const MISSING = Symbol('missing');

/** The value under a name, or along a dotted path. What every object inherits, such as `toString`, is missing. */
export function valueAt(holder: unknown, name: string): unknown {
  const fields = Object(holder) as Record<string, unknown>;
  if (Object.hasOwn(fields, name) || (name in fields && !(name in Object.prototype))) return fields[name];
  const dot = name.indexOf('.');
  if (dot < 0) return MISSING;
  const first = valueAt(holder, name.slice(0, dot));
  return first === MISSING ? MISSING : valueAt(first, name.slice(dot + 1));
}
