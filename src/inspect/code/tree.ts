// A syntax tree that knows the parent of each node, and the declaration of each variable.
import type { Identifier, Node } from '@babel/types';

export interface Variable {
  /** Where it is declared. */
  id: Identifier;
  /** The other places that have its name, and mean it. */
  references: Identifier[];
  isReassigned: boolean;
}

const FUNCTION =
  /^(?:Function(?:Declaration|Expression)|ArrowFunctionExpression|(?:Object|Class|ClassPrivate)Method)$/;
const BLOCK =
  /^(?:BlockStatement|For(?:In|Of)?Statement|SwitchStatement|CatchClause|StaticBlock|TSModuleBlock)$/;
const WRAPPER = /^TS(?:As|Satisfies|NonNull|Instantiation)Expression$|^TSTypeAssertion$/;

export class Tree {
  /** Each node comes before those inside it. */
  readonly nodes: Node[] = [];
  private readonly parents = new Map<Node, Node>();
  /** By the node that opens each. That of the file has none. */
  private readonly scopes = new Map<Node | undefined, Map<string, Variable>>();
  private readonly variables = new Map<Node, Variable | undefined>();

  constructor(statements: Node[]) {
    const waiting = statements.toReversed();
    for (let node; (node = waiting.pop());) {
      this.nodes.push(node);
      for (const child of childrenOf(node).reverse()) {
        this.parents.set(child, node);
        waiting.push(child);
      }
    }
    const names = this.nodes.filter((node) => node.type === 'Identifier').filter((id) => !this.isKey(id));
    for (const id of names.filter((each) => !this.declare(each))) this.refer(id);
  }

  parentOf(node: Node): Node | undefined {
    return this.parents.get(node);
  }

  /** The node with what only the compiler reads around it, such as `as const`. */
  wrapped(node: Node): Node {
    const parent = this.parentOf(node);
    return parent && WRAPPER.test(parent.type) ? this.wrapped(parent) : node;
  }

  *ancestorsOf(node: Node): Generator<Node> {
    for (let at = this.parentOf(node); at; at = this.parentOf(at)) yield at;
  }

  /** Undefined for a global. */
  variableOf(id: Node): Variable | undefined {
    return this.variables.get(id);
  }

  /** Whether a word or a string names a member, as in `{ a: 1 }`, `x.a`, `x['a']` and `import { a as b }`. */
  isKey(node: Node): boolean {
    const parent = this.parentOf(node) as Record<string, unknown> | undefined;
    if (!parent || (parent.computed && node.type === 'Identifier')) return false;
    return [parent.key, parent.property, parent.imported, parent.exported].includes(node);
  }

  /** Whether a name is declared by `export const`. */
  isExported(id: Node): boolean {
    const [, , statement] = this.ancestorsOf(this.patternOf(id));
    return statement?.type === 'ExportNamedDeclaration';
  }

  /** The whole pattern that a name stands in, as `{ a: [b] }` for `b`. Otherwise the name itself. */
  private patternOf(node: Node): Node {
    const parent = this.parentOf(node);
    if (parent?.type === 'ObjectProperty') {
      const object = this.parentOf(parent);
      return parent.value === node && object?.type === 'ObjectPattern' ? this.patternOf(object) : node;
    }
    if (parent?.type === 'AssignmentPattern') return parent.left === node ? this.patternOf(parent) : node;
    const isInside = /^(?:(?:Array|Object)Pattern|RestElement|TSParameterProperty)$/.test(parent?.type ?? '');
    return parent && isInside ? this.patternOf(parent) : node;
  }

  /** Notes a variable, if this is where one is declared. */
  private declare(id: Identifier): boolean {
    const pattern = this.patternOf(id);
    const owner = this.parentOf(pattern);
    if (!owner) return false;
    const {
      id: name,
      local,
      param,
      params,
    } = owner as { id?: Node; local?: Node; param?: Node; params?: Node[] };
    const isParameter = param === pattern || params?.includes(pattern) === true;
    if (!isParameter && name !== pattern && !(local === id && owner.type.startsWith('Import'))) return false;

    const list = this.parentOf(owner);
    const isHoisted = list?.type === 'VariableDeclaration' && list.kind === 'var';
    const opensScope = ({ type }: Node): boolean => FUNCTION.test(type) || (!isHoisted && BLOCK.test(type));
    const isInner = isParameter || owner.type.endsWith('Expression');
    const opener = isInner ? owner : [...this.ancestorsOf(owner)].find(opensScope);
    const scope = this.scopes.get(opener) ?? new Map<string, Variable>();
    const variable: Variable = { id, references: [], isReassigned: scope.has(id.name) };
    this.scopes.set(opener, scope.set(id.name, variable));
    this.variables.set(id, variable);
    return true;
  }

  private refer(id: Identifier): void {
    let variable: Variable | undefined;
    for (let at: Node | undefined = id; at && !variable;) {
      at = this.parentOf(at);
      variable = this.scopes.get(at)?.get(id.name);
    }
    if (!variable) return;
    const pattern = this.patternOf(id);
    const parent = this.parentOf(pattern);
    variable.isReassigned ||= parent?.type === 'AssignmentExpression' && parent.left === pattern;
    variable.references.push(id);
    this.variables.set(id, variable);
  }
}

export function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  for (const value of Object.values(node) as unknown[]) {
    if (Array.isArray(value)) for (const each of value) if (isNode(each)) children.push(each);
    if (isNode(value)) children.push(value);
  }
  return children;
}

function isNode(value: unknown): value is Node {
  return typeof value === 'object' && value !== null && 'type' in value;
}

/** An expression without what only the compiler reads around it. */
export function unwrapped(node: Node): Node {
  return WRAPPER.test(node.type) && 'expression' in node ? unwrapped(node.expression as Node) : node;
}

export type Call = Extract<Node, { type: 'CallExpression' | 'OptionalCallExpression' }>;
export type Member = Extract<Node, { type: 'MemberExpression' | 'OptionalMemberExpression' }>;

export function isCall(node: Node | undefined): node is Call {
  return node?.type === 'CallExpression' || node?.type === 'OptionalCallExpression';
}

export function isMember(node: Node | undefined): node is Member {
  return node?.type === 'MemberExpression' || node?.type === 'OptionalMemberExpression';
}

/** The value of a string, or of a template with no `${…}`. */
export function stringOf(node: Node | undefined): string | undefined {
  if (node?.type === 'StringLiteral') return node.value;
  const isPlain = node?.type === 'TemplateLiteral' && node.expressions.length === 0;
  return isPlain ? (node.quasis[0]?.value.cooked ?? undefined) : undefined;
}

/** What a key stands for. Undefined if it is computed. */
export function keyOf(key: Node, isComputed = false): string | undefined {
  return key.type === 'Identifier' && !isComputed ? key.name : stringOf(key);
}

/** The last word of what is called: `only` for `it.only(…)`. */
export function calleeOf(call: Call): string {
  const callee = unwrapped(call.callee);
  return (isMember(callee) ? keyOf(callee.property, callee.computed) : keyOf(callee)) ?? '';
}
