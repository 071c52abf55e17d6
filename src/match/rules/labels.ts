import type { Rule } from './rule';

/**
 * The labels of `same` under a rule, each with its number of uses: exact for one, at least two for more. A
 * label in `arrayOf` is used by every item.
 */
export function countLabels(root: Rule): Map<string, number> {
  const uses = new Map<string, number>();
  const visits = new Map<Rule, number>();
  const waiting = [root];
  for (let rule = waiting.pop(); rule; rule = waiting.pop()) {
    if (rule.kind === 'same') uses.set(rule.text, (uses.get(rule.text) ?? 0) + 1);
    const visited = visits.get(rule) ?? 0;
    if (rule.parts.length === 0 || visited === 2) continue;
    visits.set(rule, visited + 1);
    for (const part of rule.parts) waiting.push(part);
    if (rule.kind === 'arrayOf') waiting.push(...rule.parts);
  }
  return uses;
}
