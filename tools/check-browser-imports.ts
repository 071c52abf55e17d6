// Keeps Node out of all that the browser's entry reaches, once the browser's side of the platform is in place.
import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import ts from 'typescript';
import { BROWSER_ENTRY, BROWSER_SIDE } from './build/browser-side';

const NODE_GLOBALS = new Set(['process', 'Buffer', 'require', 'module', 'global', '__dirname', '__filename']);

/** Each module and global of Node's that a browser would meet. Types do not count. */
export function nodeInBrowser(): string[] {
  const problems: string[] = [];
  // By file, the one that led to it.
  const reached = new Map<string, string | undefined>([[BROWSER_ENTRY, undefined]]);
  for (const [name, importer] of reached) {
    const file = [`${name}.ts`, `${name}.mts`, `${name}/index.ts`].find((each) => fs.existsSync(each));
    if (!file) continue;
    const { imports, globals } = usesOf(file);
    for (const used of [...imports.filter(isBuiltin), ...globals]) {
      problems.push(
        `${name} may not use ${used}: a browser reaches it${importer ? ` through ${importer}` : ''}`,
      );
    }
    for (const imported of imports.filter((each) => each.startsWith('.'))) {
      const target = path.posix.join(path.posix.dirname(file), imported).replace(/\.js$/, '');
      const side = BROWSER_SIDE[target] ?? target;
      if (!reached.has(side)) reached.set(side, name);
    }
  }
  return problems;
}

function usesOf(file: string): { imports: string[]; globals: Set<string> } {
  const source = ts.createSourceFile(file, fs.readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true);
  const imports: string[] = [];
  const globals = new Set<string>();
  const visit = (node: ts.Node): void => {
    const isType = ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node);
    if (isType || isTypeOnly(node)) return;
    if (ts.isStringLiteral(node) && namesModule(node)) imports.push(node.text);
    if (ts.isIdentifier(node) && NODE_GLOBALS.has(node.text) && isValue(node)) globals.add(node.text);
    node.forEachChild(visit);
  };
  visit(source);
  return { imports, globals };
}

function isTypeOnly(node: ts.Node): boolean {
  if (ts.isExportDeclaration(node)) return node.isTypeOnly;
  return ts.isImportDeclaration(node) && node.importClause?.phaseModifier === ts.SyntaxKind.TypeKeyword;
}

function namesModule({ parent }: ts.StringLiteral): boolean {
  if (ts.isCallExpression(parent)) return parent.expression.kind === ts.SyntaxKind.ImportKeyword;
  return (
    ts.isImportDeclaration(parent) || ts.isExportDeclaration(parent) || ts.isExternalModuleReference(parent)
  );
}

/** False for the name of a member or of a declaration. */
function isValue(name: ts.Identifier): boolean {
  const parent = name.parent as ts.Node & { name?: ts.Node };
  return parent.name !== name || ts.isShorthandPropertyAssignment(parent);
}
