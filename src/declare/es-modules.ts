// tsx compiles an ES module to CommonJS when it is required, and keeps that copy apart from the one that `import` gets.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { types } from 'node:util';
import { shared } from '../../steps/shared';
import { optionsOf } from '../mocha/host';
import { requiredFiles } from '../mocha/resolve';
import { decodeText } from '../text/decode';

/** The entries of tsx that hook into `import`, which `tsx/cjs` does not. */
const TSX_FOR_IMPORT = /(^|[\s="'])tsx(\/esm)?($|[\s"'])|[\\/]tsx[\\/]dist[\\/](loader|esm)\b/;

/** The command sets this when it loads tsx itself, since then no flag names it. */
export const tsx = shared('tsx', () => ({ isLoaded: false }));

/** Whether a file is an ES module by its ending, or by the `type` of its package. */
export function isEsModule(file: string): boolean {
  return /\.m[jt]s$/.test(file) || (/\.[jt]sx?$/.test(file) && packageTypeOf(dirname(file)) === 'module');
}

/**
 * Whether ES modules must be loaded with `import`, so that none exists twice. That is so under tsx, unless Mocha has
 * already required one for `--require`. The others must then be required too, to share its modules.
 */
export function mustImportEsModules(mocha: Mocha): boolean {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS ?? '', ...(optionsOf(mocha).require ?? [])];
  const hasTsx = tsx.isLoaded || flags.some((flag) => TSX_FOR_IMPORT.test(flag));
  return hasTsx && !requiredFiles(mocha).some(wasCompiledToCommonJs);
}

function wasCompiledToCommonJs(file: string): boolean {
  const module = require.cache[file];
  if (!module || /[\\/]node_modules[\\/]/.test(file)) return false;
  return isEsModule(file) && !types.isModuleNamespaceObject(module.exports);
}

const packageTypes = new Map<string, unknown>();

function packageTypeOf(folder: string): unknown {
  if (!packageTypes.has(folder)) {
    const file = join(folder, 'package.json');
    const isLast = existsSync(file) || dirname(folder) === folder;
    packageTypes.set(folder, isLast ? typeIn(file) : packageTypeOf(dirname(folder)));
  }
  return packageTypes.get(folder);
}

function typeIn(file: string): unknown {
  try {
    return (JSON.parse(decodeText(readFileSync(file), file)) as { type?: unknown }).type;
  } catch {
    // Node reports a package.json that it cannot read, when it loads the module.
    return undefined;
  }
}
