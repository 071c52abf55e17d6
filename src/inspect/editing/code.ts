// What the text of a JavaScript or TypeScript file says about steps, and exactly where. `check` and the language
// server both find the calls of `step()` here.
import { isKey } from '../../../steps/failures/source';
import { escapeInvisible } from '../../../steps/matching/characters';
import { scan, type Token } from '../../../steps/scanner';
import { isDot, readBindings, type Bindings } from './bindings';
import { positionsIn } from './ranges';
import type { Range } from './types';

/** A string, a `RegExp`, or a key that is a plain word. */
export interface Literal {
  raw: string;
  /** The value of a string, and otherwise the same as `raw`. */
  text: string;
  /** With its quotes. */
  range: Range;
}

/** A call of `step` or of a keyword such as `given`, by its name. It may be someone else's function. */
export interface StepCall {
  callee: string;
  /** Counted from 1, as in a stack. */
  line: number;
  /** Whether it is `something.given(…)`, and the something is not the call of a keyword. */
  isMethod: boolean;
  /** Whether the file may have a function of its own by that name. */
  isForeign: boolean;
  /** Its first argument, if that is just a string. */
  literal: Literal | undefined;
  /** Otherwise, the pieces of text that the argument is made from. */
  pieces: string[];
  /** The titles of the suites around it. Undefined where its tags come from elsewhere too. */
  titles: string[] | undefined;
}

/** What may be the name of a definition: the first argument of a call, or a key of the object that is passed. */
export interface Name extends Literal {
  /** The lines of the calls that get it. */
  callLines: number[];
  /** Whether it is a key with no value, as in `{ login }`. */
  isShorthand: boolean;
  /** Whether a method gets it that is not known to define steps, as in `text.replace(/a/, 'b')`. */
  isForOtherMethod?: boolean;
  /** Whether other code can get an object that has it as a key, as when the definitions are exported. */
  isShared?: boolean;
}

export interface Code {
  calls: StepCall[];
  names: Name[];
  /** The other strings, but for titles. */
  strings: Literal[];
  /** Keys of other objects and types, and members that are read, as in `steps['a user']`. */
  members: Literal[];
  /** Plain words that may take a member from an object, as in `const { login } = steps` and `this.login()`. */
  keys: Literal[];
  /** By line, the function that a statement at the top level calls, such as `addSteps` or `cucumber.Given`. */
  callees: Map<number, string>;
  importsUs: boolean;
  runsScripts: boolean;
  bindings: Bindings;
}

interface OpenBracket {
  at: number;
  /** For `(`, the name before it. */
  callee?: string;
  /** For `{`, the lines of the calls that get this object. */
  callLines?: number[];
  isShared?: boolean;
  isKeywordCall?: boolean;
  isForeign?: boolean;
}

const KEYWORD = /^(?:given|when|and|but|thus)$/;
const DEFINER = /^(?:Given|When|Then|And|But|defineStep|addSteps)$/;
const TITLED = /^(?:x?describe|x?context|x?it|x?specify|only|skip|isolated|failing)$/;

export function readCode(text: string, file: string): Code {
  const tokens = scan(text, file);
  const positionAt = positionsIn(text);
  const raw = (at: number): string => tokens[at]?.raw ?? '';
  const literalOf = (token: Token): Literal => ({
    raw: token.raw,
    text: token.text ?? token.raw,
    range: { start: positionAt(token.start), end: positionAt(token.start + token.raw.length) },
  });
  const code: Code = {
    calls: [],
    names: [],
    strings: [],
    members: [],
    keys: [],
    callees: new Map(),
    importsUs: tokens.some((token) => token.text === 'fredastaire' || token.text === 'fredastaire/steps'),
    runsScripts: tokens.some((token, at) => token.raw === 'runScript' && raw(at + 1) === '('),
    bindings: readBindings(tokens),
  };
  const passed = variablesPassed(tokens);
  const counts = countWords(tokens);
  const open: OpenBracket[] = [];
  let closed: OpenBracket | undefined;

  const openCall = (at: number): void => {
    const callee = raw(at - 1);
    const { line, start } = tokens[at - 1] ?? tokens[at]!;
    const isMethod = isDot(raw(at - 2)) && !(raw(at - 3) === ')' && closed?.isKeywordCall);
    const isForeign = isDot(raw(at - 2))
      ? !isMethod && closed?.isForeign === true
      : code.bindings.foreign.has(callee);
    if (open.length === 0) {
      const before = text.slice(start - positionAt(start).character, start);
      const receiver = /(?:[\w$]+(?:\([^()]*\))?\.)*$/.exec(before.slice(-200))?.[0] ?? '';
      if (/^[\w$]+$/.test(callee)) code.callees.set(line, receiver + callee);
    }
    if ((KEYWORD.test(callee) || callee === 'step') && raw(at - 2) !== 'function') {
      const literal = isWholeString(tokens, at + 1) ? literalOf(tokens[at + 1]!) : undefined;
      const titles = callee === 'step' ? undefined : titlesOf(open, tokens);
      code.calls.push({
        callee,
        line,
        isMethod,
        isForeign,
        literal,
        pieces: literal ? [] : piecesOf(tokens, at),
        titles,
      });
    }
    open.push({ at, callee, isForeign, isKeywordCall: KEYWORD.test(callee) && !isMethod });
  };

  const openObject = (at: number): void => {
    const isArgument = raw(at - 1) === '(' && tokens[at - 2]?.type === 'IdentifierName';
    const callLines = isArgument ? [tokens[at - 2]!.line] : passed.get(variableBefore(tokens, at));
    open.push({ at, callLines, isShared: callLines !== undefined && isSharedObject(tokens, at, counts) });
  };

  const readWord = (token: Token, at: number): void => {
    const group = open.at(-1);
    const isString = token.text !== undefined;
    const isComputedKey = isString && raw(at - 1) === '[' && raw(at + 1) === ']';
    const [before, after] = isComputedKey ? [raw(at - 2), raw(at + 2)] : [raw(at - 1), raw(at + 1)];
    const object = isComputedKey ? open.at(-2) : group;
    const isFirstArgument = group?.callee !== undefined && group.at === at - 1;

    const isInBraces = group !== undefined && raw(group.at) === '{';
    const isListed = isInBraces && /^[{,]$/.test(before) && /^(?:[,}:=]|as)$/.test(after);
    const isCalledOnThis = isDot(before) && raw(at - 2) === 'this' && after === '(';
    if (token.type === 'IdentifierName' && (isListed || isCalledOnThis)) code.keys.push(literalOf(token));

    if (object?.callLines && isKey(tokens, at)) {
      const { callLines, isShared } = object;
      code.names.push({ ...literalOf(token), callLines, isShared, isShorthand: /[,}]/.test(after) });
    } else if (token.type === 'IdentifierName') {
      if (isDot(before) && !/^(?:world|this)$/.test(raw(at - 2))) code.members.push(literalOf(token));
    } else if (isComputedKey || (/^[{,;]$|^$/.test(before) && after === ':') || after === '?') {
      code.members.push(literalOf(token));
    } else if (!isFirstArgument) {
      if (isString) code.strings.push(literalOf(token));
    } else if (!TITLED.test(group.callee!) && !KEYWORD.test(group.callee!) && group.callee !== 'step') {
      const literal = literalOf(token);
      if (isString) code.strings.push(literal);
      if (after === ',') {
        const isForOtherMethod = isDot(raw(at - 3)) && !DEFINER.test(group.callee!);
        code.names.push({
          ...literal,
          callLines: [tokens[at - 2]?.line ?? 0],
          isShorthand: false,
          isForOtherMethod,
          isShared: isResultUsed(tokens, at - 2),
        });
      }
    }
  };

  for (const [at, token] of tokens.entries()) {
    if (token.text !== undefined || /^(?:IdentifierName|RegularExpressionLiteral)$/.test(token.type)) {
      readWord(token, at);
    } else if (token.raw === '(') openCall(at);
    else if (token.raw === '{') openObject(at);
    else if (token.bracket === 'open') open.push({ at });
    else if (token.bracket === 'close') closed = open.pop();
  }
  return code;
}

/** The calls of functions with these names whose first argument is computed. */
export function computedCalls(
  text: string,
  file: string,
  callees: Set<string>,
): Pick<StepCall, 'line' | 'pieces'>[] {
  const tokens = callees.size > 0 ? scan(text, file) : [];
  return tokens.flatMap(({ raw, line }, at) =>
    callees.has(raw) && tokens[at + 1]?.raw === '(' && !isWholeString(tokens, at + 2)
      ? { line, pieces: piecesOf(tokens, at + 1) }
      : [],
  );
}

function isWholeString(tokens: Token[], at: number): boolean {
  return tokens[at]?.text !== undefined && /^[,)]?$/.test(tokens[at + 1]?.raw ?? '');
}

/** For each variable that is the whole first argument of a call, as in `addSteps(userSteps)`, the lines of those calls. */
function variablesPassed(tokens: Token[]): Map<string | undefined, number[]> {
  const passed = new Map<string | undefined, number[]>();
  for (const [at, { type, raw }] of tokens.entries()) {
    if (type !== 'IdentifierName' || tokens[at - 1]?.raw !== '(') continue;
    if (!/^[,)]$/.test(tokens[at + 1]?.raw ?? '')) continue;
    if (!passed.has(raw)) passed.set(raw, []);
    passed.get(raw)?.push(tokens[at - 2]?.line ?? 0);
  }
  return passed;
}

function countWords(tokens: Token[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { type, raw } of tokens) {
    if (type === 'IdentifierName') counts.set(raw, (counts.get(raw) ?? 0) + 1);
  }
  return counts;
}

/** Whether an object that is passed to a call may go elsewhere too. */
function isSharedObject(tokens: Token[], brace: number, counts: Map<string, number>): boolean {
  const isKept = (callee: number): boolean =>
    tokens[callee]?.raw !== 'addSteps' || isResultUsed(tokens, callee);
  if (tokens[brace - 1]?.raw === '(') return isKept(brace - 2);
  const variable = variableBefore(tokens, brace) ?? '';
  let at = brace - 2;
  for (; tokens[at] && !/^(?:const|let|var)$/.test(tokens[at]!.raw); at--) {
    if (tokens[at]!.raw === '=') return true;
  }
  // A variable that is only declared and passed is written twice.
  if (tokens[at - 1]?.raw === 'export' || counts.get(variable) !== 2) return true;
  return isKept(tokens.findIndex(({ raw }, each) => raw === variable && tokens[each - 1]?.raw === '(') - 2);
}

/** Whether a call is part of an expression. `addSteps` returns its definitions, by their names. */
function isResultUsed(tokens: Token[], callee: number): boolean {
  const raw = (at: number): string => tokens[at]?.raw ?? '';
  let at = callee;
  // The receiver is a name, or a call such as `require('fredastaire')`.
  while (isDot(raw(at - 1))) at -= raw(at - 2) === ')' ? 5 : 2;
  return /^(?:[=(,:?[]|=>|\.\.\.|&&|\|\||\?\?|return|default|await)$/.test(raw(at - 1));
}

/** The `name` of `const name = {`, or of `const name: Type = {`. */
function variableBefore(tokens: Token[], brace: number): string | undefined {
  if (tokens[brace - 1]?.raw !== '=') return undefined;
  for (let at = brace - 3; tokens[at]?.line === tokens[brace]?.line; at--) {
    if (/^(?:const|let|var)$/.test(tokens[at]!.raw)) return tokens[at + 1]?.raw;
  }
  return undefined;
}

/** The fixed texts within the first argument of a call. */
function piecesOf(tokens: Token[], bracket: number): string[] {
  const pieces: string[] = [];
  for (let at = bracket + 1, depth = 0; at < tokens.length; at++) {
    const token = tokens[at]!;
    if (token.bracket === 'open') depth++;
    if (token.bracket === 'close') depth--;
    if (depth < 0 || (depth === 0 && token.raw === ',')) break;
    if (token.text !== undefined) pieces.push(token.text);
    else if (token.type.startsWith('Template')) pieces.push(token.raw.slice(1).replace(/(?:\$\{|`)$/, ''));
  }
  return pieces;
}

/** The setup of an isolated suite has the tags of each of its tests. */
function titlesOf(open: OpenBracket[], tokens: Token[]): string[] | undefined {
  const suites = open.filter(({ callee }) => callee !== undefined);
  const titles = suites.map(({ at, callee }) => (callee === 'isolated' ? undefined : tokens[at + 1]?.text));
  return titles.length > 0 && titles.every((title) => title !== undefined) ? titles : undefined;
}

/** A text as it must stand between these quotes in code. With no quote it is for a feature, and stays as it is. */
export function escapeFor(quote: string | undefined, text: string): string {
  if (!quote) return text;
  const special = quote === '`' ? /[\\`]|\$(?=\{)/g : new RegExp(`[\\\\${quote}]`, 'g');
  return escapeInvisible(text.replace(special, '\\$&'));
}
