// A fragment is a run of characters that every text which a pattern accepts must contain. Leaving one out
// only costs time, while a wrong one loses a match, so whatever is in doubt is left out.

const GAP = '\0';

export function expressionFragments(source: string): string[] {
  return source
    .replace(/\\.|\((?:\\.|[^\\)])*\)|\{[^}]*\}/gs, GAP)
    .replace(/[^ ]+/g, (word) => (word.includes('/') ? GAP : word))
    .split(GAP)
    .filter(Boolean);
}

const TOKEN =
  /\\(?:[pPu]\{[^}]*\}|k<[^>]*>|u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|\d+|.)|\[(?:\\.|[^\\\]])*\]|\{[\d,]*\}|./gsu;

/** A token that stands for itself: no sign of the syntax, or an escaped one. */
const PLAIN_CHARACTER = /^(?:[^\\^$.?*+()[\]{}|]|\\\W)$/;

export function regExpFragments({ source, flags }: RegExp): string[] {
  // With `u` or `v` absent, `\p{…}` and the like are read in other ways than TOKEN reads them.
  if (/[iv]/.test(flags) || (!flags.includes('u') && /\\[pPuk][{<]/.test(source))) return [];
  const parts: string[] = [];
  let depth = 0;
  for (const [token] of source.matchAll(TOKEN)) {
    if (token === '(') depth++;
    else if (token === ')') depth--;
    else if (token === '|' && depth === 0) return [];
    // A quantifier takes the character before it out of the run.
    if (/^[?*+{]/.test(token)) parts.pop();
    parts.push(depth === 0 && PLAIN_CHARACTER.test(token) ? token.slice(-1) : GAP);
  }
  return parts.join('').split(GAP).filter(Boolean);
}
