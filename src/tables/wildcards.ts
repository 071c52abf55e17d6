/** A part of a glob that stands for several texts: `**`, `*`, `?`, `[a-z]`, `{a,b}`, `@(a|b)`. Or an escape. */
const SPECIAL = /\\.|(?<=^|\/)\*\*\/|[@?*+!]\([^)]*\)|\*+|\?|\[[^\]/]+\]|\{[^{}]*(?:,|\.\.)[^{}]*\}/gu;

/**
 * A function from a path that a glob has found to what its wildcards matched there. Neighbouring wildcards
 * give one part, so that `case-??.in` names a row `01`.
 */
export function wildcardReader(glob: string): (path: string) => string[] | undefined {
  let source = '';
  let end = 0;
  let open = false;
  const add = (part: string, wild: boolean): void => {
    if (!part) return;
    if (wild !== open) source += wild ? '(' : ')';
    open = wild;
    source += part;
  };
  for (const { 0: token, index } of glob.matchAll(SPECIAL)) {
    add(escape(glob.slice(end, index)), false);
    end = index + token.length;
    if (token.startsWith('\\')) add(escape(token.slice(1)), false);
    else add(sourceOf(token), true);
  }
  add(escape(glob.slice(end)), false);
  const regexp = new RegExp(`^${source}${open ? ')' : ''}$`, 'su');
  return (path) =>
    regexp
      .exec(path)
      ?.slice(1)
      .map((part) => part.replace(/\/$/, ''))
      .filter(Boolean);
}

/** The glob library has already judged the path, so each only needs to take up the right stretch of it. */
function sourceOf(token: string): string {
  if (token === '**/') return '(?:.*/)?';
  if (token === '?') return '[^/]';
  // Brackets also match themselves.
  if (token.startsWith('[')) return `(?:${escape(token)}|[^/])`;
  if (/^\{[^*?[]*,[^*?[]*\}$/.test(token)) {
    return `(?:${token.slice(1, -1).split(',').map(escape).join('|')})`;
  }
  return token === '**' || token.includes('/') ? '.*' : '[^/]*';
}

function escape(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
