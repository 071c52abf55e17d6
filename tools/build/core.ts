// The core: the one file that every run loads.
import fs from 'node:fs';
import path from 'node:path';
import type { Plugin } from 'rolldown';
import { isPartOfCore } from './deferred';

const ROOTS =
  /^(steps\/index|src\/bind|src\/declare\/cases|src\/gherkin\/table|src\/scripts\/run-script|src\/tables\/files|steps\/(running|registry)\/.*)\.ts$/;

/**
 * The core is all that these import. But for its deferred parts it is one file, since that starts faster than
 * many would. The other entries use that file, and add their own code.
 */
export function isCore(file: string): boolean {
  return ROOTS.test(path.relative('', file).replaceAll(path.sep, '/'));
}

const EXPORTED_GETTER =
  /^Object\.defineProperty\(exports, ['"]([\w$]+)['"], \{\s+enumerable: true,\s+get: function ?\(\) \{\s+return ([\w$]+);\s+\}\s+\}\);$/gm;

/** Rolldown writes a getter for each name that the core exports. Assignments load faster, and are right for constants. */
export const coreExportsAsValues: Plugin = {
  name: 'core-exports-as-values',
  renderChunk(code, { name, moduleIds }) {
    if (!isPartOfCore(name)) return null;
    const sources = moduleIds.filter((id) => id.endsWith('.ts'));
    const changing = sources.find((file) => /^export (let|var) /m.test(fs.readFileSync(file, 'utf8')));
    if (changing) {
      throw new Error(
        `${changing} exports a variable, whose changes no other entry would see. Export a function that reads it.`,
      );
    }
    // The getters are the last lines of the file, so its source map still holds.
    return { code: code.replace(EXPORTED_GETTER, 'exports.$1 = $2;'), map: null };
  },
};
