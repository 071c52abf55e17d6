// On the npm registry, the name of this package is another author's. So nothing may advise to fetch it by that name.
import { expect } from 'chai';
import { globSync } from 'tinyglobby';
import { version } from '../../package.json';
import { read } from '../support/manual';
import { repository } from '../support/project';

/** The name alone, or with a version or a tag. */
const NAME = String.raw`(?<![\w./\\@-])(?:npm:)?fredastaire(?![\w./-]*[\w/]|@(?:file:|git|https?:|[./]))`;
const WORDS = String.raw`(?: +(?:\\\n)?[\w@./:^~=+-]+| +\\\n)*? +`;

const FETCHES = [
  String.raw`\b(?:npm|pnpm|yarn|bun|deno)(?: +-[\w-]+| +global)* +(?:install|i|add|dlx|create)${WORDS}${NAME}`,
  String.raw`\b(?:npx|bunx) +(?:(?:-y|--yes|-p|--package)[ =]+${NAME}|fredastaire@(?:\d|latest|next))`,
  String.raw`"fredastaire": *"(?:[\d^~*>]|latest)`,
  String.raw`\bfredastaire-(?!${version.replaceAll('.', '\\.')}\.tgz)\d[\w.-]*\.tgz`,
].map((source) => new RegExp(source, 'g'));

const wrongLinesIn = (text: string) => FETCHES.flatMap((pattern) => text.match(pattern) ?? []);

const filesAt = (...globs: string[]) =>
  globSync(globs, { cwd: repository, dot: true, ignore: ['**/{node_modules,dist,.git,test-results}/**'] });

describe('a line that installs fredastaire', () => {
  it('names our own tarball or clone, in all Markdown, examples and messages', () => {
    const files = filesAt('**/*.md', '{src,steps,editors}/**/*.{ts,tsx,mts}', 'examples/**/*.{json,ts,txt}');
    expect(files).to.include.members(['README.md', 'src/cli/init/init.ts', 'examples/web/package.json']);
    expect(files.flatMap((file) => wrongLinesIn(read(file)).map((line) => `${file}: ${line}`))).to.eql([]);
  });

  it('comes before npx in the README of an example, since npx fetches what is missing', () => {
    for (const file of filesAt('examples/**/README.md')) {
      expect(read(file).split(/\bnpx |\bnpm test\b/)[0], file).to.include(`fredastaire-${version}.tgz`);
    }
  });

  it("is told from one that installs another author's package, or another release", () => {
    const wrong = [
      'npm install fredastaire',
      'Run `npm i -D mocha @types/mocha fredastaire@latest`.',
      "'Run: npm install --save-dev fredastaire.'",
      'npm install --save-dev mocha \\\n  fredastaire',
      'pnpm add --save-dev fredastaire@^0.2',
      'yarn dlx fredastaire init',
      'deno add npm:fredastaire',
      'npx --yes fredastaire init',
      'npx fredastaire@latest init',
      '{ "fredastaire": "^0.2.0" }',
      'npm install /path/to/fredastaire-0.1.0.tgz',
    ];
    const right = [
      `npm install --save-dev /path/to/fredastaire-${version}.tgz mocha`,
      `npm install fredastaire-${version}.tgz`,
      `yarn add --dev mocha fredastaire@file:/path/to/fredastaire-${version}.tgz`,
      'npm install --save-dev git+file:///path/to/fredastaire',
      'npm install --save-dev mocha && npx fredastaire init',
      'npm install --save-dev mocha\nfredastaire test',
    ];
    expect([...wrong, ...right].filter((line) => wrongLinesIn(line).length > 0)).to.eql(wrong);
  });
});
