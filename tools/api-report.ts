// Fails if the public surface differs from api-report.txt. With --write, it records the surface instead.
import fs from 'node:fs';
import ts from 'typescript';
import * as help from '../src/cli/help';

const REPORT = 'api-report.txt';
const helps = Object.values(help).filter((each) => typeof each === 'object');
const { exports: entries } = JSON.parse(fs.readFileSync('package.json', 'utf8')) as {
  exports: Record<string, string>;
};
const declarationOf = (file: string): string => file.replace(/\.js$/, '.d.ts');
const modules = Object.entries(entries).filter(([, file]) => file.endsWith('.js'));

const program = ts.createProgram(
  modules.map(([, file]) => declarationOf(file)),
  { module: ts.ModuleKind.Node20, strict: true, types: ['node'] },
);
const checker = program.getTypeChecker();
const isOurs = (node: ts.Node): boolean => !/node_modules/.test(node.getSourceFile().fileName);

function resolved(symbol: ts.Symbol): ts.Symbol {
  return symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
}

/** Every declaration that the entries lead to, since a change to any of them changes what users may write. */
const reached = new Set<ts.Node>();

function reach(node: ts.Node): void {
  if (reached.has(node) || !isOurs(node) || ts.isSourceFile(node)) return;
  reached.add(node);
  const visit = (child: ts.Node): void => {
    const symbol = ts.isIdentifier(child) ? checker.getSymbolAtLocation(child) : undefined;
    for (const declaration of (symbol && resolved(symbol).declarations) ?? []) {
      const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
      if (ts.isSourceFile(statement.parent ?? statement)) reach(statement);
    }
    child.forEachChild(visit);
  };
  visit(node);
}

const sections = modules.map(([entry, file]) => {
  const source = program.getSourceFile(declarationOf(file))!;
  const module = checker.getSymbolAtLocation(source)!;
  for (const statement of source.statements) {
    if (!ts.isImportDeclaration(statement) && !ts.isImportEqualsDeclaration(statement)) reach(statement);
  }
  const names = checker.getExportsOfModule(module).map(({ name }) => name);
  return `## fredastaire${entry.slice(1)}\n${names.sort().join('\n') || '(the module itself)'}`;
});
for (const source of program.getSourceFiles()) {
  for (const statement of source.statements) if (ts.isModuleDeclaration(statement)) reach(statement);
}

const declarations = [...reached]
  .filter((node) => !ts.isExportDeclaration(node) && !ts.isImportEqualsDeclaration(node))
  .map((node) =>
    node
      .getText()
      .replace(/^ *\/\*\*[^]*?\*\/\n/gm, '')
      .replace(/^(export (?!=))?(declare )?/, ''),
  );
const kinds = /type ErrorKind =([^;]*)/.exec(fs.readFileSync('steps/errors.ts', 'utf8'))![1]!.match(/\w+/g)!;
const report = [
  '# The public surface. `npm run api` writes this file, and `npm run check:api` holds the build against it.',
  ...sections,
  `## Error codes\n${kinds.map((kind) => `ERR_FREDASTAIRE_${kind}`).join('\n')}`,
  `## Command\n${helps.map(help.showHelp).join('\n\n')}`,
  `## Declarations\n${declarations.sort().join('\n')}\n`,
].join('\n\n');

if (process.argv.includes('--write')) {
  fs.writeFileSync(REPORT, report);
} else if (fs.readFileSync(REPORT, 'utf8') === report) {
  console.log(`The public surface is as ${REPORT} records it.`);
} else {
  console.error(
    `The public surface has changed. Run "npm run api" and read the diff of ${REPORT}: what is released must keep working.`,
  );
  process.exitCode = 1;
}
