/**
 * For a pattern with a Unicode property, such as `\p{L}`. V8 looks that up as soon as it reads a literal, which
 * takes about half a millisecond for each, in every run.
 */
export function lazyRegExp(source: string, flags: string): () => RegExp {
  let regexp: RegExp | undefined;
  return () => (regexp ??= new RegExp(source, flags));
}
