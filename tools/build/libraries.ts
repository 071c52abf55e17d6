// Libraries that few runs need, but that a running test may be the first to need. By then `fs` may be mocked, so they
// must be inside the core. Each lies there as a string, which V8 skips much faster than code, until its first use.
import { build, type Plugin } from 'rolldown';
import { LIBRARY_ALIASES } from './browser';

const LIBRARIES_FILE = /[\\/]steps[\\/]libraries\.ts$/;
const REQUIRE_OF_PACKAGE = /require\('([^.][^']*)'\)/g;

/** Goes at the end of steps/libraries.ts, so that no line of that file moves. */
const EVALUATE = `
// Taken now, since a test may have stubbed these by the time that a library is needed.
const { getBuiltinModule } = process;
const { compileFunction } = getBuiltinModule('node:vm');
const libraries = new Map();

function evaluateLibrary(name, code) {
  if (!libraries.has(name)) {
    const library = { exports: {} };
    // Its stack frames are named after the core's file, so that they count as ours.
    const options = { filename: __filename + '#' + name };
    const body = compileFunction(code, ['module', 'exports', 'require', '__filename'], options);
    body(library, library.exports, getBuiltinModule, __filename);
    libraries.set(name, library.exports);
  }
  return libraries.get(name);
}
`;

/**
 * Replaces each `require` of a package in steps/libraries.ts with the text of that package.
 *
 * @param bundled gets the files that went in, for their licences
 */
export function librariesAsText(bundled: string[]): Plugin {
  return {
    name: 'libraries-as-text',
    async transform(source, file) {
      if (!LIBRARIES_FILE.test(file)) return undefined;
      let code = source;
      for (const [call, name = ''] of source.matchAll(REQUIRE_OF_PACKAGE)) {
        const text = await textOf(name, bundled);
        code = code.replace(call, () => `evaluateLibrary(${JSON.stringify(name)}, ${JSON.stringify(text)})`);
      }
      return { code: code + EVALUATE, map: null };
    },
  };
}

async function textOf(name: string, bundled: string[]): Promise<string> {
  const { output } = await build({
    input: require.resolve(name),
    platform: 'node',
    // We use no default export that stands beside named ones.
    checks: { mixedExports: false },
    resolve: { alias: LIBRARY_ALIASES },
    output: { format: 'cjs', minify: true, keepNames: true, charset: 'ascii', comments: false },
    write: false,
  });
  const [{ code, moduleIds }] = output;
  bundled.push(...moduleIds);
  return code;
}
