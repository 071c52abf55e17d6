// Whether a file that loads for all tests can change the result of those that use none of its steps.
import type { Node } from '@babel/types';
import { parseFile } from './parse';
import { calleeOf, childrenOf, isCall, stringOf } from './tree';

/** Mocha calls these for all tests. */
const PLUG_IN = /\bmocha(Hooks|GlobalSetup|GlobalTeardown)\b/;
const ADDS_STEPS = /^(addSteps|Given|When|Then|defineStep)$/;
/** Functions of packages that change something, even where their result is kept. */
const CHANGES =
  /^(assign|config|mock|spy|stub|(define|set|use|before|after|around)([A-Z]\w*)?|(Before|After)\w*)$/;

/** Whether both texts of a file import the same, and only declare things and add steps as they load. */
export function areInert(file: string, before: string, after: string): boolean {
  const [first, second] = [...new Set([before, after])].map((text) => importsIfInert(file, text));
  return first !== undefined && (before === after || first === second);
}

function importsIfInert(file: string, text: string): string | undefined {
  const statements = PLUG_IN.test(text) ? undefined : parseFile(text, file);
  if (!statements) return undefined;
  const nodes = statements.flatMap(runAtLoad);
  const ownNames = new Set(statements.flatMap(ownNamesOf));
  const isHarmless = (node: Node): boolean => {
    if (node.type === 'AssignmentExpression') return /^(exports|module)$/.test(rootOf(node.left));
    if (isCall(node)) {
      const name = calleeOf(node);
      return !ownNames.has(rootOf(node.callee)) && (ADDS_STEPS.test(name) || !CHANGES.test(name));
    }
    if (node.type === 'ExpressionStatement') return isDeclaring(node.expression);
    if (node.type === 'UnaryExpression') return node.operator !== 'delete';
    return !/^(Update|Await)Expression$|^Decorator$/.test(node.type);
  };
  return nodes.every(isHarmless) ? nodes.flatMap((node) => importOf(node) ?? []).join('\n') : undefined;
}

/** A node and those in it, but for the bodies of functions. */
function runAtLoad(node: Node): Node[] {
  if (/Function|Method$/.test(node.type)) return [node];
  return [node, ...childrenOf(node).flatMap(runAtLoad)];
}

/** A call whose result is dropped is there for its effect. */
function isDeclaring(node: Node): boolean {
  if (!isCall(node)) return node.type === 'AssignmentExpression';
  return importOf(node) !== undefined || ADDS_STEPS.test(calleeOf(node));
}

/** The name of the module that a node loads. */
function importOf(node: Node | undefined): string | undefined {
  if (node?.type === 'MemberExpression') return importOf(node.object);
  if (isCall(node)) return calleeOf(node) === 'require' ? stringOf(node.arguments[0]) : undefined;
  return node && 'source' in node ? stringOf(node.source ?? undefined) : undefined;
}

/** The names that a statement binds to the project's own code. A call of that may do anything, unlike `fixture(…)`. */
function ownNamesOf(node: Node): string[] {
  const isOfPackage = (source: Node | null | undefined): boolean =>
    /^[@\w]/.test(importOf(source ?? undefined) ?? '');
  const namesIn = (pattern: Node): string[] =>
    runAtLoad(pattern).flatMap((each) => (each.type === 'Identifier' ? each.name : []));
  if (node.type === 'ImportDeclaration') {
    return isOfPackage(node) ? [] : node.specifiers.map(({ local }) => local.name);
  }
  if (node.type === 'VariableDeclaration') {
    return node.declarations.flatMap(({ id, init }) => (isOfPackage(init) ? [] : namesIn(id)));
  }
  if ('declaration' in node && node.declaration) return ownNamesOf(node.declaration);
  return 'id' in node && node.id ? namesIn(node.id) : [];
}

/** The name at which a chain such as `a.b().c` starts. */
function rootOf(node: Node): string {
  if (node.type === 'Identifier') return node.name;
  if ('object' in node) return rootOf(node.object);
  return 'callee' in node ? rootOf(node.callee) : '';
}
