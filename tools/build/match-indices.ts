/**
 * Stands in the bundle for the package `regexp-match-indices`, which Cucumber Expressions use. It is a large
 * polyfill of the `d` flag, which every supported Node has.
 */
export default function execWithIndices(regexp: RegExp, text: string): RegExpExecArray | null {
  return new RegExp(regexp, regexp.hasIndices ? regexp.flags : `${regexp.flags}d`).exec(text);
}
