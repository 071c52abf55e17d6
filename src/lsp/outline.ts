import type { DocumentSymbol } from 'vscode-languageserver';
import { depthOf, textOf, type FeatureLine } from '../inspect/editing/feature-lines';
import { rangeOn } from '../inspect/editing/ranges';
import { SymbolKind } from './protocol';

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
