// What we use of Gherkin. The build makes a file of this, which is loaded for the first feature.
import * as bundled from '@cucumber/gherkin';

/** What turns a text into a document. */
export type GherkinParser = Pick<
  typeof bundled,
  'AstBuilder' | 'dialects' | 'GherkinClassicTokenMatcher' | 'GherkinInMarkdownTokenMatcher' | 'Parser'
>;

// Ours takes the documents of every version, and gives each pickle its line. Older ones do not.
export { compile } from '@cucumber/gherkin';

export let AstBuilder = bundled.AstBuilder;
export let dialects = bundled.dialects;
export let GherkinClassicTokenMatcher = bundled.GherkinClassicTokenMatcher;
export let GherkinInMarkdownTokenMatcher = bundled.GherkinInMarkdownTokenMatcher;
export let Parser = bundled.Parser;

/** From now on, this process reads features with another installation of Gherkin. */
export function useParser(other: GherkinParser): void {
  ({ AstBuilder, dialects, GherkinClassicTokenMatcher, GherkinInMarkdownTokenMatcher, Parser } = other);
}

/** Gherkin has dropped these since cucumber-js 11. A feature that is moved to us must still parse. */
const FORMER_KEYWORDS = [
  ['af', 'rule', 'Regel'],
  ['fa', 'feature', 'وِیژگی'],
  ['fa', 'rule', 'Rule'],
  ['ko', 'rule', 'Rule'],
] as const;

// Gherkin's table of keywords takes no options, so we add to it.
for (const [language, kind, keyword] of FORMER_KEYWORDS) {
  (dialects[language]?.[kind] as string[]).push(keyword);
}

// We read text in NFC, and Gherkin spells some keywords of Tamil, Kannada and Malayalam otherwise. Their steps would be
// read as descriptions.
for (const dialect of Object.values(dialects)) {
  for (const keywords of Object.values(dialect).filter(Array.isArray) as string[][]) {
    const normal = keywords.map((keyword) => keyword.normalize());
    keywords.push(...normal.filter((keyword) => !keywords.includes(keyword)));
  }
}
