// The part of the core that a run of steps seldom calls unless one fails: failures, equality, tables and scripts. Like the
// libraries, it lies in the core as a string, and is compiled on first use. Its own file is only there to be read, since
// stack traces name it.
import path from 'node:path';
import type { Plugin } from 'rolldown';

/** Left out are the files that the public entries read as they load, and those that take something of the platform. */
const DEFERRED = [
  /^steps\/(failures|equality)\//,
  /^src\/scripts\/(?!run-script)/,
  /^src\/tables\/(?!disk|fast-check|files)/,
];

export function isDeferred(file: string): boolean {
  const name = path.relative('', file).replaceAll(path.sep, '/');
  return DEFERRED.some((pattern) => pattern.test(name));
}

const CORE = 'chunks/core.js';
const PART = 'chunks/deferred.js';
const REQUIRE_OF_PART = /require\("([^"]*\/)deferred\.js"\)/;

export const deferredAsText: Plugin = {
  name: 'deferred-as-text',
  generateBundle(_options, bundle) {
    const part = bundle[PART];
    if (part?.type !== 'chunk') throw new Error(`The build made no ${PART}.`);
    const builtIns = part.imports.filter((name) => name.startsWith('node:'));
    const other = part.imports.find((name) => name !== CORE && !builtIns.includes(name));
    if (other) throw new Error(`${PART} imports ${other}, which could not be loaded under a mocked disk.`);
    for (const chunk of Object.values(bundle).filter((each) => each.type === 'chunk')) {
      chunk.code = chunk.code.replace(REQUIRE_OF_PART, (_call, folder: string) =>
        chunk.fileName === CORE
          ? `exports.deferredPart = ${compiledOnFirstUse(part.code, builtIns)}`
          : `require("${folder}core.js").deferredPart`,
      );
    }
  },
};

/** An expression for the exports of some code. It is one line, so that the core's source map still holds. */
function compiledOnFirstUse(code: string, builtIns: string[]): string {
  const expression = `((code, modules, { compileFunction }, filename) => {
    const part = Object.create(new Proxy({}, {
      get(_target, name) {
        const made = {};
        compileFunction(code, ['exports', 'require'], { filename })(made, (id) => modules[id]);
        return Object.setPrototypeOf(part, made)[name];
      },
    }));
    return part;
  })`;
  // All that it needs is taken as the core loads, since a test may replace `process` itself.
  const modules = `{ './core.js': exports, ${builtIns.map((name) => `'${name}': require('${name}')`).join(', ')} }`;
  const file = "require('node:path').join(__dirname, 'deferred.js')";
  const text = JSON.stringify(code.replace(/^\/\/# sourceMappingURL=.*/m, ''));
  return `${expression.replace(/\n */g, ' ')}(${text}, ${modules}, require('node:vm'), ${file})`;
}
