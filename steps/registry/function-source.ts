// What a function's source says: which parameters it has, and whether it returns an assignment. The source is the
// compiled one, as TypeScript, Babel or a coverage tool has left it.
import { scan, type Token } from '../scanner';

type AnyFunction = (...args: never[]) => unknown;

/** A token, or the tokens between two brackets. */
type Node = string | Group;

interface Group {
  /** `(`, `[`, `{`, or a backtick for a template literal. */
  open: string;
  nodes: Node[];
}

/** The head of most functions, whose parameters are plain names. Those need not be scanned. */
const PLAIN_HEAD = /^(?:async\s+)?(?:function\s+)?[\w$]*\s*\(([\w$,\s]*)\)/;
/** An `=` that is no part of a comparison or an arrow. A source without one need not be scanned either. */
const MAY_ASSIGN = /[^=!]=[^=>]/;
const ASSIGNMENT = /^(?:[-+*/%&|^]|\*\*|<<|>>>?|&&|\|\||\?\?)?=$/;

/** A name for each parameter. One that is destructured has none, and a rest parameter is `...`. */
const parametersOf = cached((source): (string | undefined)[] => {
  const plain = PLAIN_HEAD.exec(source)?.[1];
  if (plain !== undefined) return plain.match(/[\w$]+/g) ?? [];
  const nodes = parse(source);
  const arrow = nodes.indexOf('=>');
  // A class has a body and no parameters.
  const head = arrow < 0 ? nodes.at(-2) : nodes[arrow - 1];
  if (!isGroup(head, '(')) return arrow < 0 ? [] : [head as string];
  return split(head.nodes, ',').flatMap(([first]) => (first ? [isGroup(first) ? undefined : first] : []));
});

/**
 * The name of a function's parameter. Undefined if there is no such parameter, if it has no name of its own, or if the
 * source is hidden, as that of a native or bound function is.
 */
export function parameterName(fn: AnyFunction, index: number): string | undefined {
  const name = parametersOf(fn)[index];
  return name === '...' ? undefined : name;
}

/** Whether a parameter's name says that its function expects Mocha's callback there. */
export function isCallbackName(name: string | undefined): boolean {
  return name === 'done' || name === 'callback' || name === 'cb';
}

/** Whether a function can read the argument at an index. Its `length` leaves out parameters with a default. */
export function canRead(fn: AnyFunction, index: number): boolean {
  return index < fn.length || index < parametersOf(fn).length || takesAnyArguments(fn);
}

/** True of a wrapper, such as a spy or a bound function, whose source says nothing of the function inside. */
export function takesAnyArguments(fn: AnyFunction): boolean {
  return parametersOf(fn).includes('...') || mayReadArguments(fn);
}

const mayReadArguments = cached((source): boolean => {
  const mentions = (node: Node): boolean =>
    isGroup(node) ? node.nodes.some(mentions) : node === 'arguments';
  return (
    /\{\s*\[native code\]\s*\}$/.test(source) ||
    (source.includes('arguments') && parse(source).some(mentions))
  );
});

/** Whether all that a function returns is an assignment, as in `() => (world.open = false)`. */
export const returnsAssignment = cached((source): boolean => {
  const results = MAY_ASSIGN.test(source) ? resultsOf(parse(source)) : [];
  return results.length > 0 && results.every(isAssignment);
});

/** The expressions that a function returns. */
function resultsOf(nodes: Node[]): Node[][] {
  const arrow = nodes.indexOf('=>');
  const body = arrow < 0 ? nodes.slice(-1) : nodes.slice(arrow + 1);
  const results = isGroup(body[0], '{') ? returnsIn(body[0].nodes) : [body];
  return results.flatMap(withoutThen).flatMap(withoutCompiledAsync);
}

/** The result of `promise.then((value) => result)` is that of its callback. */
function withoutThen(expression: Node[]): Node[][] {
  const [dot, name, call] = expression.slice(-3);
  const [callback = [], ...others] =
    dot === '.' && name === 'then' && isGroup(call, '(') ? split(call.nodes, ',') : [];
  const isWritten = callback.includes('=>') || callback.includes('function');
  return isWritten && others.flat().length === 0 ? resultsOf(callback) : [expression];
}

/**
 * For an old target, a compiler makes `__awaiter(…, function* () { … })` of an async function. For ES5 the generator
 * becomes `__generator(…, function () { … })`, which returns `[2, result]` in the end, and `[4, promise]` to await.
 */
function withoutCompiledAsync(expression: Node[]): Node[][] {
  const [, helper = ''] = /\b_+(awaiter|async|(?:ts_)?generator)/.exec(textOf(expression)) ?? [];
  const args = expression.filter((node) => isGroup(node, '(')).flatMap(({ nodes }) => split(nodes, ','));
  const inner = helper ? args.find(([word]) => word === 'function') : undefined;
  if (!inner) return [expression];
  if (!helper.endsWith('generator')) return resultsOf(inner);
  return resultsOf(inner).flatMap(([list]) => {
    const [[kind] = [], result] = isGroup(list) ? split(list.nodes, ',') : [];
    return kind === '2' && result ? [result] : [];
  });
}

function textOf(nodes: Node[]): string {
  return nodes.map((node) => (isGroup(node) ? textOf(node.nodes) : node)).join(' ');
}

function returnsIn(block: Node[]): Node[][] {
  return block.flatMap((node, at) => {
    if (isGroup(node, '{')) return isFunctionBody(block, at) ? [] : returnsIn(node.nodes);
    if (node !== 'return' || block[at - 1] === '.') return [];
    const end = block.indexOf(';', at);
    const result = block.slice(at + 1, end < 0 ? undefined : end);
    return result.length > 0 ? [result] : [];
  });
}

function isFunctionBody(nodes: Node[], at: number): boolean {
  if (!isGroup(nodes[at - 1], '(')) return nodes[at - 1] === '=>';
  return !['if', 'for', 'await', 'while', 'switch', 'catch'].includes(nodes[at - 2] as string);
}

function isAssignment(expression: Node[]): boolean {
  const nodes = split(expression, ',').at(-1) ?? [];
  const [first] = nodes;
  if (nodes.length === 1) return isGroup(first, '(') && isAssignment(first.nodes);
  // The target is a name or a pattern, with any members and calls after it.
  const afterTarget = nodes.find(
    (node, at) => !(isGroup(node) || at === 0 || node === '.' || nodes[at - 1] === '.'),
  );
  if (typeof afterTarget === 'string' && ASSIGNMENT.test(afterTarget)) return true;
  // Of `a ? b : c ? d : e`, the results are b, d and e.
  const branches = split(nodes, ':').map((part) => split(part, '?').at(-1) ?? []);
  return nodes.includes('?') && branches.every(isAssignment);
}

function parse(source: string): Node[] {
  const tokens = scan(source);
  return nodesOf(tokens, 0, tokens.length);
}

function nodesOf(tokens: Token[], from: number, to: number): Node[] {
  const nodes: Node[] = [];
  for (let at = from; at < to; at++) {
    const { raw, line, end } = tokens[at]!;
    nodes.push(end === undefined ? raw : { open: raw.charAt(0), nodes: nodesOf(tokens, at + 1, end) });
    // A line break after `return` ends the statement.
    if (raw === 'return' && (tokens[at + 1]?.line ?? line) > line) nodes.push(';');
    at = end ?? at;
  }
  return nodes;
}

function isGroup(node: Node | undefined, open?: string): node is Group {
  return typeof node === 'object' && (open === undefined || node.open === open);
}

function split(nodes: Node[], separator: string): Node[][] {
  const parts: Node[][] = [[]];
  for (const node of nodes) {
    if (node === separator) parts.push([]);
    else parts.at(-1)?.push(node);
  }
  return parts;
}

/** A function of the source that is computed once for each function. */
function cached<T>(compute: (source: string) => T): (fn: AnyFunction) => T {
  const known = new WeakMap<AnyFunction, T>();
  return (fn) => {
    if (!known.has(fn)) known.set(fn, compute(Function.prototype.toString.call(fn)));
    return known.get(fn) as T;
  };
}
