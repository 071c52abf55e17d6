// What a JavaScript or TypeScript file says about steps, and exactly where. `check` and the language server both find
// the calls of `step()` here.
import type { Node } from '@babel/types';
import { positionsIn } from '../editing/ranges';
import { hasWords, isTemplate } from '../templates/gaps';
import { lineOf, literalOf, nameIn, namesIn, type Literal, type Name } from './names';
import { functionOf, OUR_NAME, type Origin, type OurFunction } from './origins';
import { parseCalls, parseFile } from './parse';
import { isSum, readText, type CodeText, type Source } from './texts';
import { calleeOf, isCall, isMember, keyOf, stringOf, Tree, unwrapped, type Call } from './tree';

/** A call of `step` or of a keyword such as `given`. With `a ? 'b' : 'c'` as its text, it counts as two. */
export interface StepCall {
  /** Our name for the function, whatever the file calls it. */
  callee: string;
  origin: Origin;
  /** Counted from 1, as in a stack. */
  line: number;
  /** Its first argument, if that is a string, or a template with some fixed words. */
  text: CodeText | undefined;
  /** Otherwise, the texts that the argument is made from, as in `['a', n].join(' ')`. */
  parts: CodeText[];
  /** The titles of the suites around it. Undefined where its tags come from elsewhere too. */
  titles: string[] | undefined;
}

export interface Code {
  /** With a syntax error, a file has only calls, and their origin is unknown. */
  parses: boolean;
  calls: StepCall[];
  names: Name[];
  /** The texts that are neither those of calls nor titles. */
  texts: CodeText[];
  /** Plain words that take a member from an object, as in `steps.login` and `const { login } = steps`. */
  members: Literal[];
  /** The keys of `interface Steps`, and quoted keys that are no names, as in `steps['a user']`. */
  keys: Literal[];
  /** By line, the function that a statement at the top level calls, such as `addSteps` or `cucumber.Given`. */
  callees: Map<number, string>;
  importsUs: boolean;
  /** Whether it may run a text that stands elsewhere, as `step(text)`, `texts.map(step)` and a script may. */
  passesTexts: boolean;
}

const TAKES_MEMBERS = /^(?:ObjectPattern|ImportDeclaration|ExportNamedDeclaration)$/;
const TITLED = /^(?:x?describe|x?context|x?it|x?specify|only|skip|isolated|failing)$/;

export function readCode(text: string, file: string): Code {
  const statements = parseFile(text, file);
  const positionAt = positionsIn(text);
  const source: Source = {
    text,
    rangeOf: (start, end) => ({ start: positionAt(start), end: positionAt(end) }),
  };
  return new Reader(new Tree(statements ?? parseCalls(text, file, OUR_NAME)), source, !!statements).read();
}

/** Many libraries have a method such as `and`, and a few fixed words there could be those of any step. */
export function isLikelyOurs(callee: string, origin: Origin): boolean {
  return callee === 'step' || origin !== 'unknown';
}

class Reader {
  private readonly code: Code;
  /** The keys that are names. */
  private readonly named = new Set<Node>();
  /** The texts that a node around them has accounted for. */
  private readonly taken = new Set<Node>();
  /** The arguments that are computed, each with the list for the texts inside it. */
  private readonly computed = new Map<Node, CodeText[]>();

  constructor(
    private readonly tree: Tree,
    private readonly source: Source,
    parses: boolean,
  ) {
    this.code = {
      parses,
      calls: [],
      names: [],
      texts: [],
      members: [],
      keys: [],
      callees: new Map(),
      importsUs: false,
      passesTexts: false,
    };
  }

  read(): Code {
    const { code, tree, source } = this;
    for (const node of tree.nodes) {
      if (isCall(node)) this.readCall(node);
      else if (node.type === 'ObjectExpression') {
        for (const [key, name] of namesIn(node, tree, source)) {
          code.names.push(name);
          this.named.add(key);
        }
      } else if (node.type === 'Identifier' || isMember(node)) code.passesTexts ||= this.handsOn(node);
      this.readWords(node);
    }
    return code;
  }

  private readCall(call: Call): void {
    const { code, tree, source } = this;
    const [first] = call.arguments;
    const called = functionOf(tree, call.callee);
    if (called?.name === 'runScript') code.passesTexts = true;
    else if (called) this.readStepCall(call, called, first);
    else if (first && TITLED.test(calleeOf(call))) this.take(first);
    else code.names.push(...nameIn(call, tree, source));

    const callee = source.text.slice(call.callee.start!, call.callee.end!);
    const isNested = [...tree.ancestorsOf(call)].some((each) => isCall(each) || 'body' in each);
    if (!isNested && !callee.includes('\n')) code.callees.set(lineOf(call, source), callee);
  }

  private readStepCall(call: Call, called: OurFunction, argument: Node | undefined): void {
    const node = argument && unwrapped(argument);
    if (node?.type === 'ConditionalExpression') {
      for (const branch of [node.consequent, node.alternate]) this.readStepCall(call, called, branch);
      return;
    }
    const { code, source } = this;
    const origin = code.parses ? called.origin : 'unknown';
    const found = node && readText(node, source);
    const text = found && (!isTemplate(found.value) || hasWords(found.value)) ? found : undefined;
    const parts: CodeText[] = [];
    if (node && text) this.take(node);
    else if (node) {
      code.passesTexts = true;
      if (isLikelyOurs(called.name, called.origin)) this.computed.set(node, parts);
    }
    const titles = called.name === 'step' ? undefined : this.titlesAround(call);
    code.calls.push({ callee: called.name, origin, line: lineOf(call, source), text, parts, titles });
  }

  private readWords(node: Node): void {
    if (this.taken.has(node)) return;
    const { code, tree, source } = this;
    if (tree.isKey(node) && !this.named.has(node)) this.readKey(node);
    if (!node.type.endsWith('Literal') && !isSum(node)) return;
    const text = readText(node, source);
    this.take(node);
    if (!text) return;
    code.texts.push(text);
    code.importsUs ||= /^fredastaire(?:\/steps)?$/.test(text.value);
    for (const around of [node, ...tree.ancestorsOf(node)]) this.computed.get(around)?.push(text);
  }

  private readKey(key: Node): void {
    const { code, tree, source } = this;
    const [parent, list, owner] = tree.ancestorsOf(key);
    const isOfSteps = owner?.type === 'TSInterfaceDeclaration' && owner.id.name === 'Steps';
    if (isOfSteps || stringOf(key) !== undefined) code.keys.push(literalOf(key, source));
    const takes = isMember(parent) ? keyOf(parent.object) !== 'world' : TAKES_MEMBERS.test(list?.type ?? '');
    if (takes && key.type === 'Identifier') code.members.push(literalOf(key, source));
  }

  private take(written: Node): void {
    const nodes = [unwrapped(written)];
    for (const node of nodes) {
      if (isSum(node)) nodes.push(node.left, node.right);
      if (isSum(node) || node.type.endsWith('Literal')) this.taken.add(node);
    }
  }

  /** Whether this is one of our functions, and is not being called, as in `texts.forEach(step)`. */
  private handsOn(node: Node): boolean {
    const { tree } = this;
    const place = tree.wrapped(node);
    const parent = tree.parentOf(place);
    const isDeclared = tree.variableOf(node)?.id === node;
    const isMention = tree.isKey(node) || (isDeclared && !tree.isExported(node));
    return !isMention && !(isCall(parent) && parent.callee === place) && !!functionOf(tree, node);
  }

  /** The setup of an isolated suite has the tags of each of its tests. */
  private titlesAround(call: Call): string[] | undefined {
    const titles = [...this.tree.ancestorsOf(call)]
      .filter(isCall)
      .filter(({ callee }) => callee.end! <= call.start!)
      .map((suite) => (calleeOf(suite) === 'isolated' ? undefined : stringOf(suite.arguments[0])));
    return titles.length > 0 && titles.every((title) => title !== undefined) ? titles : undefined;
  }
}
