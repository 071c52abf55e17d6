// Fails if the public surface differs from api-report.txt. With --write, it records the surface instead.
import fs from 'node:fs';
import ts from 'typescript';
import * as help from '../src/cli/help';
import { MISTAKE_KINDS } from '../steps/mistakes';

const REPORT = 'api-report.txt';
const helps = Object.values(help).filter((each) => typeof each === 'object');
const { exports: entries } = JSON.parse(fs.readFileSync('package.json', 'utf8')) as {
  exports: Record<string, string | { node: string }>;
};
const declarationOf = (file: string): string => file.replace(/\.(m?)js$/, '.d.$1ts');
const modules = Object.entries(entries)
  .map(([entry, target]) => [entry, typeof target === 'string' ? target : target.node] as const)
  .filter(([, file]) => /\.m?js$/.test(file));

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
const union = /type ErrorKind =([^;]*)/.exec(fs.readFileSync('steps/errors.ts', 'utf8'))![1]!;
const kinds = [...union.match(/(?<=')\w+(?=')/g)!, ...MISTAKE_KINDS].sort();

// The wording of the help may change, and its commands and options may not go. So the report keeps the usage that it
// has, checks it against the help, and adds the options of each command.
const usage = /^## Command\n([^]*?)\n\n## /m.exec(fs.readFileSync(REPORT, 'utf8'))![1]!;
const optionsIn = (text: string): string[] => [
  ...new Set(text.match(/(?<![\w-])--[a-z][\w-]*|(?<=fredastaire )[a-z]+/g)),
];
const present = optionsIn([help.showOverview({}), ...helps.map(help.showHelp)].join('\n'));
const lost = optionsIn(usage).filter((option) => !present.includes(option));
if (lost.length > 0) throw new Error(`The help no longer has ${lost.join(', ')}.`);
const options = helps.map(({ usage, details }) =>
  `${usage.split(' ')[0]}: ${optionsIn(details)
    .filter((each) => each.startsWith('--'))
    .sort()
    .join(' ')}`.trim(),
);

const report = [
  '# The public surface. `npm run api` writes this file, and `npm run check:api` holds the build against it.',
  ...sections,
  `## Error codes\n${kinds.map((kind) => `ERR_FREDASTAIRE_${kind}`).join('\n')}`,
  `## Command\n${usage}`,
  `## Options of each command\n${options.join('\n')}`,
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
