// Fails on an import cycle, and on an import that the layout in ARCHITECTURE.md forbids. Types and lazy loads count.
// It also fails if the browser's entry reaches anything of Node's.
import fs from 'node:fs';
import path from 'node:path';
import ts from 'typescript';
import { nodeInBrowser } from './check-browser-imports';

const LOADING = [
  'steps/',
  'src/mocha/',
  'src/text/',
  'src/files/',
  'src/settings/',
  'src/gherkin/',
  'src/run/',
  'src/process/',
];
const REPORTING = ['src/record/', 'src/reports/'];

/** What each part may import beside itself. The first prefix that fits a file decides. */
const ALLOWED: Record<string, string[]> = {
  'steps/': ['package.json'],
  'src/text/': ['steps/errors', 'steps/lazy-regexp', 'steps/libraries', 'steps/platform'],
  'src/files/': ['steps/errors', 'steps/platform'],
  'src/mocha/': ['mocha', 'steps/errors', 'steps/platform', 'steps/shared'],
  'src/match/': ['steps/equality/', 'steps/errors', 'steps/platform', 'steps/show', 'src/text/'],
  'src/scripts/': ['steps/', 'src/text/', 'src/settings/', 'src/run/evidence', 'src/process/ending'],
  'src/serve/': ['steps/', 'src/process/child'],
  'src/playwright/': ['steps/index'],
  'src/snapshots/': [...LOADING, 'src/plan/'],
  'src/settings/': ['steps/', 'src/text/'],
  'src/record/': [...LOADING, 'src/plan/'],
  'src/reports/console/': ['steps/', 'src/mocha/', 'src/text/', 'src/run/observers', 'src/run/child-starts'],
  'src/reports/': [
    'steps/',
    'src/gherkin/messages',
    'src/text/',
    'src/files/',
    'src/settings/',
    'src/record/',
  ],
  'src/tables/': ['steps/', 'src/mocha/', 'src/text/', 'src/files/', 'src/settings/'],
  'src/gherkin/': ['steps/', 'src/mocha/', 'src/text/'],
  'src/run/': [
    'steps/',
    'src/mocha/',
    'src/text/',
    'src/settings/',
    'src/gherkin/feature',
    'src/gherkin/example-rows',
    'src/record/types',
  ],
  'src/process/': ['steps/', 'src/mocha/', 'src/settings/', 'src/run/'],
  'src/plan/': LOADING,
  'src/workers/': [...LOADING, 'src/plan/'],
  'src/declare/': [...LOADING, 'src/tables/', 'src/plan/'],
  'src/cucumber/': [...LOADING, 'src/plan/', 'src/declare/'],
  'src/affected/': [...LOADING, 'src/plan/', 'src/declare/'],
  'src/loading/': [...LOADING, 'src/declare/', 'src/plan/'],
  'src/inspect/': [...LOADING, 'src/bind', 'src/declare/', 'src/plan/', 'src/loading/', 'src/cucumber/'],
  'src/lsp/': [
    'steps/',
    'src/text/',
    'src/gherkin/',
    'src/inspect/',
    'src/declare/imports',
    'src/process/child',
  ],
  'src/cli/': [
    ...LOADING,
    'src/bind',
    'src/affected/',
    'src/declare/',
    'src/plan/',
    'src/scripts/',
    'src/loading/',
    'src/inspect/',
    'src/cucumber/',
    'src/lsp/',
    ...REPORTING,
  ],
  'src/browser/': [
    ...LOADING,
    'src/index',
    'src/declare/',
    'src/match/',
    'src/scripts/',
    'src/serve/',
    'src/snapshots/',
    'src/tables/',
  ],
  'src/bind': [
    ...LOADING,
    'src/affected/',
    'src/snapshots/',
    'src/workers/',
    'src/declare/',
    'src/plan/',
    ...REPORTING,
  ],
  'src/index': [
    'steps/',
    'src/bind',
    'src/declare/',
    'src/tables/',
    'src/gherkin/',
    'src/scripts/',
    'src/serve/',
    'src/snapshots/',
  ],
};

const withoutEnding = (file: string): string => file.replace(/\.m?[jt]sx?$/, '');

/** From each source file to the files of the project that it imports, and to `mocha` if it imports that. */
function readGraph(): Map<string, string[]> {
  const graph = new Map<string, string[]>();
  for (const found of ts.sys.readDirectory('.', ['.ts', '.tsx', '.mts'], [], ['src', 'steps'])) {
    const file = path.posix.normalize(found);
    const names = ts
      .preProcessFile(fs.readFileSync(file, 'utf8'), true, true)
      .importedFiles.map(({ fileName }) => fileName);
    const targets = names.flatMap((name) => {
      if (!name.startsWith('.')) return /^mocha\b/.test(name) ? [name] : [];
      const target = withoutEnding(path.posix.join(path.posix.dirname(file), name));
      return fs.existsSync(`${target}/index.ts`) ? `${target}/index` : target;
    });
    graph.set(withoutEnding(file), [...new Set(targets)]);
  }
  return graph;
}

function forbiddenImports(graph: Map<string, string[]>): string[] {
  return [...graph].flatMap(([file, targets]) => {
    const part = Object.keys(ALLOWED).find((prefix) => file.startsWith(prefix));
    if (!part) return [`${file} is in no part of the layout`];
    const allows = (target: string): boolean =>
      [part, ...ALLOWED[part]!].some((each) =>
        each.endsWith('/') ? target.startsWith(each) : target === each,
      );
    return targets.filter((target) => !allows(target)).map((target) => `${file} may not import ${target}`);
  });
}

function cycles(graph: Map<string, string[]>): string[] {
  const found: string[] = [];
  const done = new Set<string>();
  const visit = (file: string, trail: string[]): void => {
    if (trail.includes(file)) found.push(`Cycle: ${[...trail.slice(trail.indexOf(file)), file].join(' → ')}`);
    if (trail.includes(file) || done.has(file)) return;
    for (const target of graph.get(file) ?? []) visit(target, [...trail, file]);
    done.add(file);
  };
  for (const file of graph.keys()) visit(file, []);
  return found;
}

const graph = readGraph();
const problems = [...forbiddenImports(graph), ...cycles(graph), ...nodeInBrowser()];
console.log(problems.join('\n') || `The imports of ${graph.size} files keep to the layout, with no cycle.`);
process.exitCode = problems.length > 0 || graph.size === 0 ? 1 : 0;
