// The requests that the server answers only for features.
import type {
  ClientCapabilities,
  Connection,
  DocumentSymbol,
  SemanticTokens,
  ServerCapabilities,
  SymbolInformation,
  TextDocumentIdentifier,
  TextEdit,
} from 'vscode-languageserver';
import { isFeatureFile } from '../gherkin/file-names';
import {
  depthOf,
  readFeatureLines,
  tagSpans,
  textOf,
  type FeatureLine,
} from '../inspect/editing/feature-lines';
import { rangeOn, type Span } from '../inspect/editing/ranges';
import type { Range } from '../inspect/editing/types';
import { groupBy } from '../text/group-by';
import { fileOf } from './paths';
import {
  DocumentFormattingRequest,
  DocumentSymbolRequest,
  eastAsianWidth,
  SemanticTokensBuilder,
  SymbolKind,
} from './protocol';
import type { Workspace } from './workspace';

const documentSelector = [{ pattern: '**/*.feature' }, { pattern: '**/*.feature.md' }];

/** Where the editor allows it, these are registered only for features, so that code keeps the editor's own support. */
export function featureCapabilities(client: ClientCapabilities): ServerCapabilities {
  const { formatting, documentSymbol, semanticTokens } = client.textDocument ?? {};
  const legend = { tokenTypes: tokenTypesOf(client), tokenModifiers: [] };
  return {
    documentFormattingProvider: !formatting?.dynamicRegistration,
    documentSymbolProvider: !documentSymbol?.dynamicRegistration,
    ...(semanticTokens?.requests?.full && {
      semanticTokensProvider: { documentSelector, legend, full: true },
    }),
  };
}

function tokenTypesOf({ textDocument }: ClientCapabilities): string[] {
  return TOKEN_TYPES.filter((type) => textDocument?.semanticTokens?.tokenTypes?.includes(type));
}

export function registerForFeatures({ client }: Connection, { textDocument }: ClientCapabilities): void {
  if (textDocument?.formatting?.dynamicRegistration) {
    void client.register(DocumentFormattingRequest.type, { documentSelector });
  }
  if (textDocument?.documentSymbol?.dynamicRegistration) {
    void client.register(DocumentSymbolRequest.type, { documentSelector });
  }
}

export function answerForFeatures(
  connection: Connection,
  workspace: Workspace,
  client: () => ClientCapabilities,
): void {
  const linesOf = ({ uri }: TextDocumentIdentifier): FeatureLine[] => {
    const file = fileOf(uri);
    const document = isFeatureFile(file) ? workspace.documentOf(file) : undefined;
    if (!document) return [];
    const { language, dialects } = workspace.ownProject(file)?.summary ?? {};
    return readFeatureLines(file, document.getText(), language, dialects);
  };
  connection.onDocumentSymbol(({ textDocument }) => {
    const outline = outlineOf(linesOf(textDocument));
    const takesTree = client().textDocument?.documentSymbol?.hierarchicalDocumentSymbolSupport;
    return takesTree ? outline : flatten(outline, textDocument.uri);
  });
  connection.onDocumentFormatting(({ textDocument }) => alignTables(linesOf(textDocument)));
  connection.languages.semanticTokens.on(async ({ textDocument }) => {
    const file = fileOf(textDocument.uri);
    const lines = linesOf(textDocument);
    // Keywords get their colour at once. The editor is told to ask again when the project has loaded.
    const project = lines.length > 0 ? workspace.ownProject(file) : undefined;
    return coloursOf(
      lines,
      (project?.isLoaded && (await project.ask('values', file))) || [],
      tokenTypesOf(client()),
    );
  });
}

export const TOKEN_TYPES = ['keyword', 'parameter', 'variable', 'decorator', 'string', 'comment'] as const;
type Token = [Span, (typeof TOKEN_TYPES)[number]];

/**
 * @param values where steps have the values of their parameters
 * @param legend the types that the editor has colours for
 */
export function coloursOf(lines: FeatureLine[], values: Range[], legend: readonly string[]): SemanticTokens {
  const valuesByLine = groupBy(values, ({ start }) => start.line);
  const builder = new SemanticTokensBuilder();
  let isInOutline = false;
  for (const [at, line] of lines.entries()) {
    if ((depthOf(line) ?? Infinity) < 3) isInOutline = line.kind === 'scenarioOutline';
    let done = 0;
    // Tokens may not overlap, so a value that holds a placeholder has one colour.
    for (const [{ start, end }, type] of tokensOf(line, valuesByLine.get(at) ?? [], isInOutline)) {
      if (start < done || end <= start || !legend.includes(type)) continue;
      builder.push(at, start, end - start, legend.indexOf(type), 0);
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

const KINDS = [SymbolKind.Module, SymbolKind.Namespace, SymbolKind.Method, SymbolKind.Array];

/** The feature, with its rules, backgrounds, scenarios and examples inside it. */
export function outlineOf(lines: FeatureLine[]): DocumentSymbol[] {
  const top: DocumentSymbol[] = [];
  let open: { depth: number; symbol: DocumentSymbol }[] = [];
  for (const [at, line] of lines.entries()) {
    const { written, keyword, text, kind } = line;
    const depth = depthOf(line);
    if (depth !== undefined) {
      const word = written.slice(keyword.start, keyword.end - 1);
      const symbol = {
        name: textOf(line) || word,
        detail: textOf(line) && word,
        kind: KINDS[depth]!,
        range: rangeOn(at, 0, 0),
        selectionRange: rangeOn(at, keyword.start, text.end),
        children: [],
      };
      open = open.filter((each) => each.depth < depth);
      (open.at(-1)?.symbol.children ?? top).push(symbol);
      open.push({ depth, symbol });
    }
    // Tags and comments belong to the title that follows them.
    if (written.trim() === '' || kind === 'tags' || kind === 'comment') continue;
    for (const { symbol } of open) symbol.range.end = { line: at, character: written.length };
  }
  return top;
}

function flatten(symbols: DocumentSymbol[], uri: string, containerName?: string): SymbolInformation[] {
  return symbols.flatMap(({ name, kind, range, children = [] }) => [
    { name, kind, location: { uri, range }, containerName },
    ...flatten(children, uri, name),
  ]);
}

interface Row {
  at: number;
  line: FeatureLine;
  /** As written, with their escapes. */
  cells: string[];
}

const CLOSED_ROW = /^\|((?:\\.|[^\\|])*\|)+$/;

/** Aligns the columns of each table, and changes nothing else. */
export function alignTables(lines: FeatureLine[]): TextEdit[] {
  const tables: Row[][] = [[]];
  for (const [at, line] of lines.entries()) {
    const row = line.written.trim();
    // Gherkin reads on past comments and blank lines. Text after the last bar is a mistake, for the user to see.
    if (line.kind === 'row' && CLOSED_ROW.test(row)) {
      const cells = Array.from(row.slice(1).matchAll(/((?:\\.|[^\\|])*)\|/g), ([, cell = '']) =>
        cell.replace(/^[ \t]+|[ \t]+$/g, ''),
      );
      tables.at(-1)?.push({ at, line, cells });
    } else if (row && line.kind !== 'comment' && line.kind !== 'row') {
      tables.push([]);
    }
  }
  return tables.flatMap(align);
}

function align(rows: Row[]): TextEdit[] {
  const widths: number[] = [];
  for (const { cells } of rows) {
    for (const [column, cell] of cells.entries()) {
      widths[column] = Math.max(widths[column] ?? 0, widthOf(cell));
    }
  }
  const indent = rows[0]?.line.written.slice(0, rows[0].line.text.start);
  return rows.flatMap(({ at, line: { written }, cells }) => {
    const padded = cells.map((cell, column) => cell + ' '.repeat(widths[column]! - widthOf(cell)));
    const newText = `${indent}| ${padded.join(' | ')} |`;
    return newText === written ? [] : { range: rangeOn(at, 0, written.length), newText };
  });
}

/** In the cells of a fixed-width font, where an emoji or a Chinese character takes two. */
function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  let width = 0;
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    width += /\p{Emoji_Presentation}|\uFE0F/u.test(segment) ? 2 : eastAsianWidth(segment.codePointAt(0)!);
  }
  return width;
}
