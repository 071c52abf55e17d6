// Gherkin's parser gives up on a feature that is half typed, and its columns count code points of normalized text.
// This tells what each line is, and exactly where its parts are, in any text at all.
import { gherkin } from '../../../steps/libraries';
import { isMarkdown } from '../../gherkin/file-names';
import { offsetAsWritten, splitLines, type Span } from './ranges';
import type { Dialects } from './types';

const TITLES = ['feature', 'rule', 'background', 'scenario', 'scenarioOutline', 'examples'] as const;
export type TitleKind = (typeof TITLES)[number];

export interface FeatureLine {
  written: string;
  kind: TitleKind | 'step' | 'tags' | 'row' | 'docString' | 'comment' | 'other';
  /** Empty where the line has none. */
  keyword: Span;
  /** What follows the keyword, or else the whole line, without the blanks around it. */
  text: Span;
}

type Keyword = [start: string, kind: FeatureLine['kind']];

const LANGUAGE = /^#\s*language\s*:\s*([a-zA-Z_-]+)\s*$/;
const TAG = /@[^\s@`]+/g;

/** @param dialects those of the project, for a process that has not loaded it */
export function readFeatureLines(
  file: string,
  text: string,
  defaultLanguage = 'en',
  dialects: Dialects = gherkin().dialects,
): FeatureLine[] {
  const inMarkdown = isMarkdown(file);
  let keywords = keywordsOf(defaultLanguage, dialects);
  let hasBegun = false;
  /** What ends the doc string that is open. */
  let fence: string | undefined;

  return splitLines(text).map((written) => {
    const line = written.trimStart();
    const indent = written.length - line.length;
    const plain = (kind: FeatureLine['kind']): FeatureLine => lineOf(written, kind, indent, indent);
    if (fence) {
      if (line.startsWith(fence)) fence = undefined;
      return plain('docString');
    }
    fence = (inMarkdown ? /^`{3,}/ : /^(?:"""|```)/).exec(line)?.[0];
    if (fence) return plain('docString');
    if (line.startsWith('|')) return plain('row');
    if (!inMarkdown && line.startsWith('#')) {
      const language = LANGUAGE.exec(line)?.[1];
      if (language && !hasBegun) keywords = keywordsOf(language, dialects);
      return plain('comment');
    }
    hasBegun ||= line !== '';

    const marker = inMarkdown ? /^(?:#{1,6}\s|[*+-]\s*)/.exec(line)?.[0] : '';
    const rest = line.slice(marker?.length);
    const normal = rest.normalize().replace(/[\t\u00a0\u202f]/g, ' ');
    const found = marker === undefined ? undefined : keywords.find(([start]) => normal.startsWith(start));
    if (!found) return plain((inMarkdown ? /`@/ : /^@/).test(line) ? 'tags' : 'other');
    const start = written.length - rest.length;
    return lineOf(written, found[1], start, start + offsetAsWritten(rest, found[0].length));
  });
}

function lineOf(written: string, kind: FeatureLine['kind'], start: number, end: number): FeatureLine {
  const rest = written.slice(end);
  const textStart = written.length - rest.trimStart().length;
  return {
    written,
    kind,
    keyword: { start, end: start + written.slice(start, end).trimEnd().length },
    text: { start: textStart, end: textStart + rest.trim().length },
  };
}

/** The longest first, since one keyword may start with another. An unknown language is read as English. */
function keywordsOf(language: string, dialects: Dialects): Keyword[] {
  const dialect = dialects[Object.hasOwn(dialects, language) ? language : 'en']!;
  const steps = [...dialect.given, ...dialect.when, ...dialect.then, ...dialect.and, ...dialect.but];
  return [
    ...TITLES.flatMap((kind) => dialect[kind].map((word): Keyword => [`${word.normalize()}:`, kind])),
    ...steps.map((word): Keyword => [word.normalize(), 'step']),
  ].sort(([a], [b]) => b.length - a.length);
}

export function textOf({ written, text }: FeatureLine): string {
  return written.slice(text.start, text.end);
}

/** How deep a title lies: 0 for the feature. Undefined for any other line. */
export function depthOf({ kind }: FeatureLine): number | undefined {
  const depths: Partial<Record<FeatureLine['kind'], number>> = {
    feature: 0,
    rule: 1,
    background: 2,
    scenario: 2,
    scenarioOutline: 2,
    examples: 3,
  };
  return depths[kind];
}

/** The tags on a line of tags, which may end in a comment. */
export function tagSpans({ written }: FeatureLine): Span[] {
  const tags = written.replace(/\s#.*/, '').matchAll(TAG);
  return Array.from(tags, ({ 0: tag, index }) => ({ start: index, end: index + tag.length }));
}
