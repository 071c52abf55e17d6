// Libraries that few runs need, but that a running test may be the first to need. By then `fs` may be mocked, so they
// must be inside the core. Each lies there as a string, which V8 skips much faster than code, until its first use.
import { build, type Plugin } from 'rolldown';
import { LIBRARY_ALIASES } from './browser';

const NAMES = [
  '@cucumber/cucumber-expressions',
  '@cucumber/tag-expressions',
  'fastest-levenshtein',
  'js-tokens',
  'tinyglobby',
];
const PREFIX = '\0library:';

/** For the top of the core, since a test may have stubbed `vm` by the time a library is needed. */
export const TAKE_COMPILER = 'const { compileFunction } = require("node:vm");';

/** @param bundled gets the files that went in, for their licences */
export function librariesAsText(bundled: string[]): Plugin {
  return {
    name: 'libraries-as-text',
    resolveId: (name) => (NAMES.includes(name) ? PREFIX + name : undefined),
    async load(id) {
      if (!id.startsWith(PREFIX)) return undefined;
      const name = id.slice(PREFIX.length);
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
      // Its frames are named after the core's file, so that they count as ours.
      return `compileFunction(${JSON.stringify(code)}, ['module', 'exports', 'require', '__filename'], {
        filename: __filename + ${JSON.stringify(`#${name}`)},
      })(module, module.exports, (name) => require('node:process').getBuiltinModule(name), __filename);`;
    },
  };
}
