import { editDistance } from '../../steps/libraries';

/** The number of typos between two words. Case is ignored, and two swapped neighbours count as one. */
export function typosBetween(a: string, b: string): number {
  const edits = editDistance(a.toLowerCase(), b.toLowerCase());
  return edits === 2 && isSwap(a, b) ? 1 : edits;
}

/** Whether two words differ only in the order of two neighbouring letters. */
export function isSwap(a: string, b: string): boolean {
  const [first, second] = [a.toLowerCase(), b.toLowerCase()];
  for (let at = 0; at < first.length - 1; at++) {
    if (first[at] === second[at]) continue;
    return first.slice(0, at) + first.charAt(at + 1) + first.charAt(at) + first.slice(at + 2) === second;
  }
  return false;
}
