import { findMatches } from '../../steps/matching/lookup';
import { showSite } from '../../steps/site';

/**
 * Gherkin reads a first step whose keyword is misspelt, or a scenario that lacks its colon, as a description, and
 * the feature then passes without it. Prose may look like a step too, so this warns and does not fail.
 */
export function warnOfLostSteps(
  file: string,
  { description, location }: { description: string; location: { line: number } },
): void {
  for (const line of description.split('\n')) {
    const text = /^\s*\S+\s+(.*\S)/.exec(line)?.[1];
    if (text && findMatches(text).some(({ definition }) => typeof definition.matcher === 'string')) {
      const place = showSite({ file, line: location.line });
      console.warn(
        '%s',
        `Warning: "${line.trim()}" under ${place} is read as a description, and will not run. Check its keyword.`,
      );
    }
  }
}
