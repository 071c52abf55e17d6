import type { SemanticTokens } from 'vscode-languageserver';
import { depthOf, tagSpans, type FeatureLine } from '../inspect/editing/feature-lines';
import type { Span } from '../inspect/editing/ranges';
import type { Range } from '../inspect/editing/types';
import { groupBy } from '../text/group-by';
import { SemanticTokensBuilder } from './protocol';

export const TOKEN_TYPES = ['keyword', 'parameter', 'variable', 'decorator', 'string', 'comment'] as const;
type Token = [Span, (typeof TOKEN_TYPES)[number]];

/** @param values where steps have the values of their parameters */
export function coloursOf(lines: FeatureLine[], values: Range[]): SemanticTokens {
  const valuesByLine = groupBy(values, ({ start }) => start.line);
  const builder = new SemanticTokensBuilder();
  let isInOutline = false;
  for (const [at, line] of lines.entries()) {
    if ((depthOf(line) ?? Infinity) < 3) isInOutline = line.kind === 'scenarioOutline';
    let done = 0;
    // Tokens may not overlap, so a value that holds a placeholder has one colour.
    for (const [{ start, end }, type] of tokensOf(line, valuesByLine.get(at) ?? [], isInOutline)) {
      if (start < done || end <= start) continue;
      builder.push(at, start, end - start, TOKEN_TYPES.indexOf(type), 0);
      done = end;
    }
  }
  return { data: builder.build().data };
}

function tokensOf(line: FeatureLine, values: Range[], isInOutline: boolean): Token[] {
  if (line.kind === 'comment') return [[line.text, 'comment']];
  if (line.kind === 'docString') return [[line.text, 'string']];
  if (line.kind === 'tags') return tagSpans(line).map((span) => [span, 'decorator']);
  const placeholders = isInOutline ? [...line.written.matchAll(/<[^<>]+>/g)] : [];
  const tokens: Token[] = [
    [line.keyword, 'keyword'],
    ...values.map(({ start, end }): Token => [{ start: start.character, end: end.character }, 'parameter']),
    ...placeholders.map(({ 0: text, index }): Token => [
      { start: index, end: index + text.length },
      'variable',
    ]),
  ];
  return tokens.sort(([a], [b]) => a.start - b.start);
}
