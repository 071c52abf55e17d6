// What we use of Gherkin. The build makes a file of this, which is loaded for the first feature.
export {
  AstBuilder,
  compile,
  dialects,
  GherkinClassicTokenMatcher,
  GherkinInMarkdownTokenMatcher,
  Parser,
} from '@cucumber/gherkin';
