// Bundles the source into dist/; `tsc` adds the types. With --keep, the types of the last build stay.
// With --maps it writes source maps, which the tests need for coverage and the package does without.
import fs from 'node:fs';
import path from 'node:path';
import { build, type OutputChunk, type Plugin } from 'rolldown';
import manifest from '../package.json';
import { librariesAsText } from './build/libraries';
import { buildBrowser } from './build/browser';
import { licencesOf } from './build/licences';
import { buildPage } from './build/page';
import { buildProtocol, protocolApart } from './build/protocol';

const PUBLIC_ENTRIES = Object.values(manifest.exports)
  .map((entry) => (typeof entry === 'string' ? entry : entry.node))
  .filter((file) => file.endsWith('.js'));
/** Entries that the core loads only for a run that needs them, by the name under which it requires each. */
const LAZY_ENTRIES = new Map([
  ['./reports/install', './dist/src/reports/install.js'],
  ['./workers/install', './dist/src/workers/install.js'],
  ['./choosing', './dist/src/plan/choosing.js'],
  ['./features', './dist/src/declare/features.js'],
  ['./declare/independent-specs', './dist/src/declare/independent-specs.js'],
  ['./affected/install', './dist/src/affected/install.js'],
  ['./gherkin-library', './dist/steps/gherkin-library.js'],
  ['./engine', './dist/src/snapshots/engine.js'],
  ['./live/progress', './dist/src/reports/console/live/progress.js'],
]);
/** Files that the command hands to Mocha by their paths. */
const INNER_ENTRIES = [
  './dist/src/inspect/interface.js',
  './dist/src/inspect/editing/child.js',
  './dist/src/inspect/editing/interface.js',
  './dist/src/process/before-require.js',
  './dist/src/loading/modules.js',
];
/** A test may replace the global `process` with a copy, and an exit code that is set on a copy is lost. */
const TAKE_PROCESS = 'const process = require("node:process");';
const EXTERNAL = [...Object.keys(manifest.dependencies), ...Object.keys(manifest.peerDependencies)];

/**
 * The core is these files and all that they import. Every run loads it, so it is one file, which starts faster than
 * many would. It holds all that a running test may need, since by then the test may have mocked `fs`.
 */
const CORE_ROOTS =
  /^(steps\/index|src\/bind|src\/declare\/cases|src\/gherkin\/table|src\/scripts\/run-script|src\/tables\/files|src\/serve\/serve|src\/snapshots\/match-snapshot|steps\/(running|registry|fixtures)\/.*)\.ts$/;

function isCoreRoot(file: string): boolean {
  return CORE_ROOTS.test(path.relative('', file).replaceAll(path.sep, '/'));
}

function isOfCommand(file: string): boolean {
  return /^src[\\/](cli|inspect)[\\/]/.test(path.relative('', file));
}

/**
 * An entry that is a function needs `export =` and `export import` for its types. Written as an ES module, it needs no
 * wrapper, and no object for each module that it takes names from.
 */
const exportAssignments: Plugin = {
  name: 'export-assignments',
  transform(code, file) {
    if (!file.endsWith('.ts') || !/^export = /m.test(code)) return undefined;
    const asModule = code
      .replace(/^export = /m, 'export default ')
      .replace(/^ +export import (\w+) = /gm, '  export const $1 = ')
      .replace(/^import (\w+) = require\((.*)\);$/gm, 'import $1 from $2;');
    return { code: asModule, map: null };
  },
};

const lazyEntriesApart: Plugin = {
  name: 'lazy-entries-apart',
  resolveId(name) {
    const entry = LAZY_ENTRIES.get(name);
    if (!entry) return undefined;
    return { id: path.posix.relative('dist/chunks', entry), external: 'absolute' };
  },
};

async function bundle(inLibraries: string[]): Promise<OutputChunk[]> {
  const names = [...PUBLIC_ENTRIES, ...INNER_ENTRIES, ...LAZY_ENTRIES.values(), manifest.bin.fredastaire].map(
    (file) => path.posix.relative('dist', file).replace(/\.js$/, ''),
  );
  const { output } = await build({
    input: Object.fromEntries(names.map((name) => [name, `${name}.ts`])),
    platform: 'node',
    // Otherwise Rolldown would merge the core into a public entry, and add the core's exports to that entry's.
    experimental: { chunkOptimization: false },
    external: [...EXTERNAL, 'fredastaire/package.json'],
    plugins: [exportAssignments, lazyEntriesApart, protocolApart, librariesAsText(inLibraries)],
    output: {
      dir: 'dist',
      format: 'cjs',
      strict: true,
      intro: TAKE_PROCESS,
      sourcemap: process.argv.includes('--maps'),
      sourcemapExcludeSources: true,
      comments: false,
      // Short names for local variables make the core load faster. Functions and classes keep their names, and each
      // statement its line, so a stack trace stays readable.
      minify: {
        compress: false,
        mangle: { toplevel: false, keepNames: true },
        codegen: { removeWhitespace: false },
      },
      // One other character would make V8 hold the whole file in two bytes for each.
      charset: 'ascii',
      codeSplitting: { groups: [{ name: 'core', test: isCoreRoot }] },
      // The parts of the command find the inner entries by relative paths, so they lie beside its entry.
      chunkFileNames: ({ moduleIds }) =>
        moduleIds.some(isOfCommand) ? 'src/cli/[name].js' : 'chunks/[name].js',
    },
  });
  return output.filter((file) => file.type === 'chunk');
}

async function copyLoader(): Promise<void> {
  await build({
    input: 'src/loading/typescript-loader.mts',
    external: ['./modules.js'],
    output: { file: 'dist/src/loading/typescript-loader.mjs' },
  });
}

/** Node finds the names that `import` can take from a CommonJS module by reading its text. */
function listExports(file: string): void {
  const names = Object.keys(require(path.resolve(file)) as object);
  const list = `0 && (module.exports = { ${names.map((name) => `${name}: null`).join(', ')} });\n`;
  fs.writeFileSync(
    file,
    fs.readFileSync(file, 'utf8').replace(/(?=^\/\/# sourceMappingURL)|$(?![^])/m, `\n${list}`),
  );
}

async function main(): Promise<void> {
  if (!process.argv.includes('--keep')) fs.rmSync('dist', { recursive: true, force: true });
  const inLibraries: string[] = [];
  const chunks = await bundle(inLibraries);
  await copyLoader();
  inLibraries.push(...(await buildProtocol()), ...(await buildBrowser([exportAssignments])));
  const inPage = await buildPage();
  listExports(manifest.exports['.'].node);
  listExports(manifest.exports['./steps'].node);
  fs.writeFileSync(
    'dist/LICENSES.txt',
    licencesOf([...chunks.flatMap((chunk) => chunk.moduleIds), ...inLibraries, ...inPage]),
  );
  fs.chmodSync(manifest.bin.fredastaire, 0o755);
}

void main();
