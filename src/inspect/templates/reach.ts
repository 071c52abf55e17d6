// Runs a RegExp over a template. A gap gives whatever the RegExp asks for. Where in doubt, the RegExp matches.
import { isGap, mayHold } from './gaps';

/** From the offsets at which a match may start to those at which it may end. The offset of a gap lies inside it. */
export type Reach = (template: string, starts: Set<number>) => Set<number>;

const TOKEN =
  /\((?:\?(?:<?[=!]|<[^>]*>|[a-z-]*:))?|(?:[?*+]|\{\d+(?:,\d*)?\})\??|\\(?:[pPu]\{[^}]*\}|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|.)|\[(?:\\.|[^\\\]])*\]|./gsu;
const QUANTIFIER = /^(?:[?*+]|\{\d)/;
/** References to groups, groups with flags of their own, and halves of a character. */
const TOO_INTRICATE = /\\[\dk]|\(\?[a-z-]+:|\\u[dD][89abAB]/;

const NOTHING: Reach = (_, starts) => starts;
export const ANY_TEXT: Reach = repeated(character('[^]', ''), true);

export function reachOf(source: string, flags: string): Reach {
  if (TOO_INTRICATE.test(source) || /[mv]/.test(flags)) return ANY_TEXT;
  const tokens: string[] = source.match(TOKEN) ?? [];

  const readChoices = (): Reach => {
    const choices: Reach[][] = [[]];
    for (let token; (token = tokens.shift()) && token !== ')';) {
      const sequence = choices.at(-1)!;
      if (token === '|') choices.push([]);
      else sequence.push(QUANTIFIER.test(token) ? quantified(sequence.pop()!, token) : readAtom(token));
    }
    return (template, starts) =>
      new Set(choices.flatMap((each) => [...each.reduce((at, next) => next(template, at), starts)]));
  };
  const readAtom = (token: string): Reach => {
    if (token.startsWith('(')) {
      const group = readChoices();
      return /[=!]$/.test(token) ? NOTHING : group;
    }
    if (token === '^') return where((template, at) => [...template.slice(0, at)].every(isGap));
    if (token === '$') return where(isAtEnd);
    return /^\\b$/i.test(token) ? NOTHING : character(token, flags);
  };
  return readChoices();
}

/** Whether nothing but gaps follows, which may be empty. */
export function isAtEnd(template: string, at: number): boolean {
  return at === template.length || (isGap(template.charAt(at)) && isAtEnd(template, at + 1));
}

function where(holds: (template: string, at: number) => boolean): Reach {
  return (template, starts) => new Set([...starts].filter((at) => holds(template, at)));
}

function character(source: string, flags: string): Reach {
  const regexp = new RegExp(source, `${flags.replace(/[dgy]/g, '')}y`);
  return (template, starts) => {
    const ends = new Set<number>();
    for (let at of starts) {
      for (; isGap(template.charAt(at)); at++) if (mayHold(template.charAt(at), source)) ends.add(at);
      regexp.lastIndex = at;
      if (regexp.test(template)) ends.add(regexp.lastIndex);
    }
    return ends;
  };
}

/** A count such as `{2,4}` is taken for `+`. */
function quantified(inner: Reach, quantifier: string): Reach {
  if (quantifier.startsWith('?')) {
    return (template, starts) => new Set([...starts, ...inner(template, starts)]);
  }
  return repeated(inner, /^(?:\*|\{0+\b)/.test(quantifier));
}

function repeated(inner: Reach, isOptional: boolean): Reach {
  return (template, starts) => {
    const ends = new Set(isOptional ? starts : inner(template, starts));
    // The loop also visits what it adds.
    for (const at of ends) for (const end of inner(template, new Set([at]))) ends.add(end);
    return ends;
  };
}
