// The one place that loads the parser. Only `check`, `steps`, a watch and the language server may reach it, never a test run.
import { parse, parseExpression, type ParserOptions, type ParserPlugin } from '@babel/parser';
import type { Node } from '@babel/types';
import { scan } from '../../../steps/scanner';

/** Whatever some loader or kind of module allows. */
const LENIENT: ParserOptions = {
  sourceType: 'module',
  errorRecovery: true,
  attachComment: false,
  allowReturnOutsideFunction: true,
  createImportExpressions: true,
};

/** The statements of a file. Undefined if it has a syntax error. */
export function parseFile(text: string, file: string): Node[] | undefined {
  const language: ParserPlugin[] = [];
  if (/\.[cm]?tsx?$/.test(file)) language.push(['typescript', { dts: /\.d\.[cm]?ts$/.test(file) }]);
  if (!/\.[cm]?ts$/.test(file)) language.push('jsx');
  // Each grammar of decorators has forms that the other lacks.
  for (const decorators of ['decorators-legacy', 'decorators'] as const) {
    const plugins: ParserPlugin[] = [...language, decorators, 'decoratorAutoAccessors'];
    try {
      return parse(text, { ...LENIENT, plugins }).program.body;
    } catch {
      if (!text.includes('@')) break;
    }
  }
  return undefined;
}

/** What can be had from a file with a syntax error: each `name('…'` and ``name(`…` ``, as a call by itself. */
export function parseCalls(text: string, file: string, names: RegExp): Node[] {
  const tokens = scan(text, file);
  return tokens.flatMap(({ raw, start, line }, at) => {
    if (!names.test(raw) || tokens[at + 1]?.raw !== '(') return [];
    const first = tokens[at + 2];
    const last = first?.type === 'TemplateHead' ? tokens[first.end ?? -1] : first;
    if (!last) return [];
    try {
      const call = `${text.slice(start, last.start + last.raw.length)})`;
      return parseExpression(call, { startIndex: start, startLine: line, startColumn: 0 });
    } catch {
      return [];
    }
  });
}
