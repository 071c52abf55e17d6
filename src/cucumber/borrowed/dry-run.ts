import { unresolvedError, type Problem } from '../../../steps/failures/unresolved';
import { findMatches } from '../../../steps/matching/lookup';
import type { Scenario } from '../../gherkin/feature';
import { snippet } from '../running/snippet';

/** The undefined and the ambiguous steps, each text once. People use a dry run to find them. */
export function describeUnresolved(scenarios: Scenario[]): string | undefined {
  const problems = new Map<string, Problem>();
  for (const { steps, tags } of scenarios) {
    for (const use of steps.filter(({ text }) => !problems.has(text))) {
      const matches = findMatches(use.text, () => tags);
      if (matches.length !== 1) problems.set(use.text, { use, matches });
    }
  }
  return problems.size > 0 ? `     ${unresolvedError([...problems.values()], snippet).message}` : undefined;
}
