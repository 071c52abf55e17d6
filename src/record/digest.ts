import { createHash } from 'node:crypto';

/** A short digest of a set of test ids. Their order makes no difference. */
export function digestOfIds(ids: Iterable<string>): string {
  const sorted = [...new Set(ids)].sort();
  return createHash('sha256').update(JSON.stringify(sorted)).digest('hex').slice(0, 16);
}
