// The parts of the core that many runs never call. Each is a file of its own. The core reads its bytes as it loads, since a
// test may mock the disk later, and compiles them on first use.
import path from 'node:path';
import type { CodeSplittingGroup, Plugin } from 'rolldown';

/** No file may be here that a public entry reads as it loads, or that takes something of the platform as it loads. */
const PARTS: Record<string, RegExp[]> = {
  patterns: [
    /\0library:/,
    /^steps\/libraries\.ts/,
    /^steps\/matching\/(characters|expression|fragment-index|fragments|patterns|tags)\.ts/,
  ],
  failures: [
    /^steps\/(failures|equality)\//,
    /^steps\/running\/(targets|waiting)\.ts/,
    /^src\/(process\/(stray-errors|whereabouts)|run\/(attachments|evidence)|reports\/console\/failures)\.ts/,
    /^src\/scripts\/(?!run-script)/,
    /^src\/tables\/(?!disk|files)/,
    /^src\/text\/(lines|placeholders|titles)\.ts/,
  ],
  // What only some settings and some of Mocha's options need.
  options: [
    /^src\/declare\/(es-modules|reload-steps|stale-modules|step-files)\.ts/,
    /^src\/mocha\/(loading|parallel|resolve|sendable|worker-end)\.ts/,
    /^src\/plan\/(names|places)\.ts/,
  ],
};

/** Rolldown's helpers, which only the libraries need. */
const RUNTIME = 'rolldown-runtime';
const NAMES = [...Object.keys(PARTS), RUNTIME];

export const deferredGroups: CodeSplittingGroup[] = Object.entries(PARTS).map(([name, patterns]) => ({
  name,
  test: (file) => patterns.some((each) => each.test(path.relative('', file).replaceAll(path.sep, '/'))),
  priority: 1,
  includeDependenciesRecursively: false,
}));

export function isPartOfCore(chunk: string): boolean {
  return chunk === 'core' || Object.hasOwn(PARTS, chunk);
}

const REQUIRE_OF_PART = new RegExp(String.raw`require\("([^"]*/)(${NAMES.join('|')})\.js"\)`, 'g');

/**
 * The exports of a part, as an object that loads them when one is first read. A test may replace `process` itself by then.
 * Inside another bundle the files are gone, and the bundler has followed `requirePart`.
 */
const DEFERRED_PART = `
function deferredPart(name, requirePart) {
	const builtIn = process.getBuiltinModule.bind(process);
	const { sep } = builtIn("node:path");
	const isInPlace = __filename.endsWith(sep + "chunks" + sep + "core.js");
	const filename = isInPlace && __dirname + sep + name;
	const bytes = isInPlace && builtIn("node:fs").readFileSync(filename);
	const compile = () => {
		const made = {};
		const find = (id) => id === "./core.js" ? exports : builtIn(id) ?? require(id);
		const run = builtIn("node:vm").compileFunction(bytes.toString(), ["exports", "require", "__filename", "__dirname"], { filename });
		run(made, Object.assign(find, require), filename, __dirname);
		return made;
	};
	const part = Object.create(new Proxy({}, {
		get: (_target, key) => Object.setPrototypeOf(part, isInPlace ? compile() : requirePart())[key]
	}));
	return part;
}
`;

/** No line moves, so the source maps still hold. */
export const deferParts: Plugin = {
  name: 'defer-parts',
  renderChunk(code, { name }) {
    if (name !== 'core') {
      return { code: code.replace(REQUIRE_OF_PART, 'require("$1core.js").deferredParts["$2"]'), map: null };
    }
    const parts = NAMES.map((part) => `"${part}": deferredPart("${part}.js", () => require("./${part}.js"))`);
    const start = `"use strict"; exports.deferredParts = { ${parts.join(', ')} };`;
    const rest = code.replace(REQUIRE_OF_PART, 'exports.deferredParts["$2"]');
    return { code: rest.replace('"use strict";', start) + DEFERRED_PART, map: null };
  },
};
