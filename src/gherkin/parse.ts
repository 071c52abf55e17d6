import type { GherkinClassicTokenMatcher, GherkinInMarkdownTokenMatcher } from '@cucumber/gherkin';
import type { GherkinDocument, Pickle } from '@cucumber/messages';
import { codedError } from '../../steps/errors';
import { gherkin } from '../../steps/libraries';
import { showPath } from '../../steps/site';
import { isMarkdown } from './file-names';
import { toLines } from '../text/decode';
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

function matcherFor(
  file: string,
  isPlain: boolean,
  language: string | undefined,
): GherkinClassicTokenMatcher | GherkinInMarkdownTokenMatcher {
  if (isMarkdown(file)) return new (gherkin().GherkinInMarkdownTokenMatcher)(language);
  return isPlain ? new (gherkin().GherkinClassicTokenMatcher)(language) : tokenMatcher();
}

export interface ParsedFeature {
  lines: readonly string[];
  document: GherkinDocument;
  pickles: readonly Pickle[];
}

/** What an editor knows better than the file on disk. */
export interface Overrides {
  /** Its unsaved text. */
  text?: string;
  /** Of a plain feature that names none. Default: English. */
  language?: string | undefined;
}

/** @param isPlain whether to read it just as Gherkin does, and with ids that no other file has */
export function parseFeature(
  file: string,
  isPlain = false,
  { text, language }: Overrides = {},
): ParsedFeature {
  const name = showPath(file);
  const lines = text === undefined ? readLines(file, name, !isPlain) : toLines(text, name, !isPlain);
  const { AstBuilder, compile, Parser } = gherkin();
  let ids = 0;
  const prefix = isPlain ? `${process.getBuiltinModule('node:crypto').randomUUID()}-` : '';
  const newId = (): string => prefix + ids++;
  try {
    const document = new Parser(new AstBuilder(newId), matcherFor(file, isPlain, language)).parse(
      lines.join('\n'),
    );
    document.uri = name;
    return { lines, document, pickles: compile(document, name, newId) };
  } catch (error) {
    const errors = (error as { errors?: Error[] }).errors ?? [error as Error];
    throw codedError('INVALID_FEATURE', errors.map((each) => withPlace(name, each)).join('\n'));
  }
}

/** Gherkin starts a message with `(line:column):`. */
function withPlace(name: string, { message }: Error): string {
  const [position = '', line] = /^\((\d+):\d+\): ?/.exec(message) ?? [];
  return `${line ? `${name}:${line}` : name}: ${message.slice(position.length)}`;
}
