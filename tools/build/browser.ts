import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { build, type Plugin } from 'rolldown';
import { BROWSER_ENTRY, BROWSER_SIDE } from './browser-side';

/** The module has about 100 kB. The limit stops a build into which a large library has slipped. */
const MOST_GZIPPED_BYTES = 110_000;
const MODULE = `dist/${BROWSER_ENTRY}.mjs`;

/** The other entries in a browser. They add only the default export that each has on Node. */
const FACADES = {
  'steps.mjs': "export * from './index.mjs';\nexport { addSteps as default } from './index.mjs';\n",
  'match.mjs': "export * from './index.mjs';\nexport * as default from './index.mjs';\n",
};

/** Resolves each import of a file that needs Node to the browser's side. */
export const browserSide: Plugin = {
  name: 'browser-side',
  resolveId(name, importer) {
    if (!importer || !name.startsWith('.')) return undefined;
    const target = path.relative('', path.resolve(path.dirname(importer), name)).replaceAll(path.sep, '/');
    const side = BROWSER_SIDE[target.replace(/\.js$/, '')];
    return side && path.resolve(`${side}.ts`);
  },
};

export const LIBRARY_ALIASES = { 'regexp-match-indices': path.resolve('tools/build/match-indices.ts') };

/** Builds `fredastaire/browser`. Gives the files that went into it. */
export async function buildBrowser(plugins: Plugin[]): Promise<string[]> {
  const { output } = await build({
    input: `${BROWSER_ENTRY}.mts`,
    platform: 'browser',
    resolve: { alias: LIBRARY_ALIASES },
    plugins: [...plugins, browserSide],
    // An import that is not found would be left in the module, with only a warning.
    onLog(level, log, print) {
      print(log.code === 'UNRESOLVED_IMPORT' ? 'error' : level, log);
    },
    output: {
      file: MODULE,
      format: 'esm',
      minify: true,
      comments: false,
      // A page may be served with no encoding.
      charset: 'ascii',
      banner: '// fredastaire/browser. The licences of the libraries in it are in dist/LICENSES.txt.',
    },
  });
  const [{ code, moduleIds }] = output;
  const size = gzipSync(code).length;
  if (size >= MOST_GZIPPED_BYTES) throw new Error(`${MODULE} has ${size} bytes gzipped, which is too many.`);
  for (const [name, text] of Object.entries(FACADES)) {
    fs.writeFileSync(path.join(path.dirname(MODULE), name), text);
  }
  return moduleIds;
}
