import type { GherkinClassicTokenMatcher } from '@cucumber/gherkin';
import type { GherkinDocument, Pickle } from '@cucumber/messages';
import { codedError } from '../../steps/errors';
import { gherkin } from '../../steps/libraries';
import { showPath } from '../../steps/site';
import { readLines } from '../text/read';

type Token = Parameters<GherkinClassicTokenMatcher['match_StepLine']>[0];

/**
 * Gherkin wants a plain space after a step's keyword. With a tab or a no-break space there, a scenario's first
 * steps would be read as its description, and the scenario would pass without them.
 */
function tokenMatcher(): GherkinClassicTokenMatcher {
  const matcher = new (gherkin().GherkinClassicTokenMatcher)();
  const matchesStep = matcher.match_StepLine.bind(matcher);
  matcher.match_StepLine = (token: Token): boolean => {
    if (matchesStep(token)) return true;
    const line = token.line as unknown as { trimmedLineText: string };
    const written = line.trimmedLineText;
    line.trimmedLineText = written.replace(/[\t\u00a0\u202f]/g, ' ');
    if (line.trimmedLineText !== written && matchesStep(token)) return true;
    line.trimmedLineText = written;
    return false;
  };
  return matcher;
}

export function parseFeature(file: string): { document: GherkinDocument; pickles: readonly Pickle[] } {
  const name = showPath(file);
  const text = readLines(file, name).join('\n');
  const { AstBuilder, compile, Parser } = gherkin();
  let ids = 0;
  const newId = (): string => String(ids++);
  try {
    const document = new Parser(new AstBuilder(newId), tokenMatcher()).parse(text);
    return { document, pickles: compile(document, name, newId) };
  } catch (error) {
    const errors = (error as { errors?: Error[] }).errors ?? [error as Error];
    const lines = errors.map(
      ({ message }) =>
        name + message.replace(/^\((\d+):\d+\):|^/, (_, line?: string) => (line ? `:${line}:` : ': ')),
    );
    throw codedError('INVALID_FEATURE', lines.join('\n'));
  }
}
