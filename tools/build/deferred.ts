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
  // Failures, and the larger features that build on their code.
  failures: [
    /^steps\/(failures|equality)\//,
    /node_modules\/diff\//,
    /^src\/run\/(kept-error|masked-attachment)\.ts/,
    /^steps\/registry\/replacements\.ts/,
    /^steps\/running\/(attachment-content|keep-trying|targets|waiting)\.ts/,
    /^src\/(process\/(stray-errors|whereabouts)|run\/(attachments|evidence)|reports\/console\/failures)\.ts/,
    /^src\/scripts\/(?!run-script)/,
    /^src\/tables\/(?!disk|files\.ts)/,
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

/** The first statement of every file. A test may put a copy in the place of the global, and an exit code that is set on that is lost. */
export const INTRO = 'const process = require("node:process");';

const REQUIRE_OF_PART = new RegExp(String.raw`require\("([^"]*/)(${NAMES.join('|')})\.js"\)`, 'g');

/**
 * The exports of a part, as an object that loads them when one is first read. What that needs is taken now, since a test may
 * have stubbed it by then. Inside another bundle the files are gone, and the bundler has followed `requirePart`.
 */
const DEFERRED_PART = `
function deferredPart(name, requirePart) {
	const { getBuiltinModule } = process;
	const { sep } = require("node:path");
	const { compileFunction } = require("node:vm");
	const isInPlace = __filename.endsWith(sep + "chunks" + sep + "core.js");
	const filename = __dirname + sep + name;
	const bytes = isInPlace ? require("node:fs").readFileSync(filename) : Buffer.alloc(0);
	const decode = bytes.toString.bind(bytes);
	const taken = { "./core.js": exports, "node:vm": { compileFunction } };
	const compile = () => {
		const made = {};
		const find = Object.assign((id) => taken[id] ?? getBuiltinModule(id) ?? require(id), require);
		compileFunction(decode(), ["exports", "require", "__filename", "__dirname"], { filename })(made, find, filename, __dirname);
		return made;
	};
	const part = Object.create(new Proxy({}, {
		get: (_target, key) => Object.setPrototypeOf(part, isInPlace ? compile() : requirePart())[key]
	}));
	return part;
}
`;

/** What a part may import: the core and its parts, and Gherkin, which is needed only while files load. */
const IMPORTABLE = [...['core', ...NAMES].map((name) => `chunks/${name}.js`), '../steps/gherkin-library.js'];

function checkImports(part: string, imports: string[]): void {
  const other = imports.find((name) => !name.startsWith('node:') && !IMPORTABLE.includes(name));
  if (other) {
    throw new Error(`The part ${part} imports ${other}, which could not be loaded under a mocked disk.`);
  }
}

/** No line moves, so the source maps still hold. */
export const deferParts: Plugin = {
  name: 'defer-parts',
  renderChunk(code, { name, imports }) {
    if (name !== 'core') {
      if (isPartOfCore(name)) checkImports(name, imports);
      return { code: code.replace(REQUIRE_OF_PART, 'require("$1core.js").deferredParts["$2"]'), map: null };
    }
    const parts = NAMES.map((part) => `"${part}": deferredPart("${part}.js", () => require("./${part}.js"))`);
    const start = `$& exports.deferredParts = { ${parts.join(', ')} };`;
    const rest = code.replace(REQUIRE_OF_PART, 'exports.deferredParts["$2"]');
    return { code: rest.replace(INTRO, start) + DEFERRED_PART, map: null };
  },
};
