import { resolve } from 'node:path';
import { types } from 'node:util';
import { allDefinitions } from '../../steps/registry/store';
import { locate } from '../../steps/site';
import { isOwnCode } from '../../steps/stack';
import { warn } from '../../steps/warnings';

// Node evaluates an ES module once, so under Mocha's --watch its tests vanish and its code stays as it first was.

/** Warns of the ES modules that have defined steps, and of those among the specs and what they require. */
export function warnOfStaleModules(root: Mocha.Suite): void {
  const seen = new Set<string>();
  const visit = (file: string): void => {
    if (seen.has(file) || isOwnCode(file) || /[\\/]node_modules[\\/]/.test(file)) return;
    seen.add(file);
    const module = require.cache[file];
    if (!module || types.isModuleNamespaceObject(module.exports)) warnOf(file);
    else for (const child of module.children) visit(child.filename);
  };
  const defining = new Set(allDefinitions().flatMap(({ site }) => locate(site)?.file ?? []));
  defining.forEach(visit);
  root.on('post-require', (_context, file) => visit(require.resolve(resolve(file))));
}

function warnOf(file: string): void {
  const message =
    "Mocha's --watch cannot load an ES module again, so later runs will not see changes to this file. " +
    'Use: fredastaire test --watch';
  warn('STALE_MODULE', { file, line: 1 }, message);
}
