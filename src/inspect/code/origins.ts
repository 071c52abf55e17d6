// Follows an expression back through variables and imports, to tell whether it is one of our functions.
import type { Identifier, Node } from '@babel/types';
import { calleeOf, isCall, isMember, keyOf, stringOf, unwrapped, type Tree } from './tree';

/**
 * `ours` is imported from us, and `global` is declared nowhere in its file. `unknown` has only the name of one of our
 * functions, as a parameter or a method may.
 */
export type Origin = 'ours' | 'global' | 'unknown';

export interface OurFunction {
  /** As we export it. */
  name: string;
  origin: Origin;
}

export const OUR_NAME = /^(?:given|when|and|but|thus|step|runScript)$/;
const KEYWORD = /^(?:given|when|and|but|thus)$/;
const OUR_MODULE = /^(?:fredastaire|@cucumber\/cucumber)(?:\/|$)/;
/** Stands for an object that has our functions: our module, or the chain that a keyword returns. */
const HOLDER = '*';

export function functionOf(tree: Tree, node: Node): OurFunction | undefined {
  const found = follow(tree, node, []);
  return found?.name === HOLDER ? undefined : found;
}

/** @param seen the variables on the way here, since two may be declared by each other */
function follow(tree: Tree, written: Node, seen: Node[]): OurFunction | undefined {
  const node = unwrapped(written);
  if (isMember(node)) return memberOf(follow(tree, node.object, seen), keyOf(node.property, node.computed));
  if (isCall(node)) {
    if (calleeOf(node) === 'require') return moduleOf(node.arguments[0]);
    const called = follow(tree, node.callee, seen);
    return called && KEYWORD.test(called.name) ? { ...called, name: HOLDER } : undefined;
  }
  switch (node.type) {
    case 'AwaitExpression':
      return follow(tree, node.argument, seen);
    case 'ImportExpression':
      return moduleOf(node.source);
    case 'TSExternalModuleReference':
      return moduleOf(node.expression);
    // A compiler writes `(0, module.step)(…)`.
    case 'SequenceExpression':
      return follow(tree, node.expressions.at(-1)!, seen);
    case 'Identifier':
      return followVariable(tree, node, seen);
    default:
      return undefined;
  }
}

function followVariable(tree: Tree, node: Identifier, seen: Node[]): OurFunction | undefined {
  const variable = tree.variableOf(node);
  if (!variable) return byName(node.name, 'global');
  const { id, isReassigned } = variable;
  const value = seen.includes(id) ? undefined : valueOf(tree, id, [...seen, id]);
  return value && isReassigned ? { ...value, origin: 'unknown' } : (value ?? byName(node.name, 'unknown'));
}

/** What its declaration gives to a name or a pattern. */
function valueOf(tree: Tree, target: Node, seen: Node[]): OurFunction | undefined {
  const parent = tree.parentOf(target);
  const outer = parent && tree.parentOf(parent);
  if (parent?.type === 'VariableDeclarator') return parent.init ? follow(tree, parent.init, seen) : undefined;
  if (parent?.type === 'TSImportEqualsDeclaration') return follow(tree, parent.moduleReference, seen);
  if (parent?.type === 'ObjectProperty' && outer) {
    return memberOf(valueOf(tree, outer, seen), keyOf(parent.key, parent.computed));
  }
  if (outer?.type !== 'ImportDeclaration') return undefined;
  const module = moduleOf(outer.source);
  return parent?.type === 'ImportSpecifier' ? memberOf(module, keyOf(parent.imported)) : module;
}

function moduleOf(source: Node | undefined): OurFunction | undefined {
  return OUR_MODULE.test(stringOf(source) ?? '') ? { name: HOLDER, origin: 'ours' } : undefined;
}

function memberOf(object: OurFunction | undefined, key = ''): OurFunction | undefined {
  if (object?.name !== HOLDER) return byName(key, 'unknown');
  return key === 'default' ? object : byName(key, object.origin);
}

function byName(name: string, origin: Origin): OurFunction | undefined {
  return OUR_NAME.test(name) ? { name, origin } : undefined;
}
