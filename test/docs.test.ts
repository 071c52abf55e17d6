import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { flagOf } from '../src/cli/run-tests/flags';
import { SETTING_KEYS, variableOf } from '../src/settings/settings';
import { compilers, lines, Project, repository, TSCONFIG } from './support/project';

// Each page is a project. A block that starts with a comment naming a file is that file (plain text and JSON without
// that line). A `console` block is a command and some of its output, in order; `console fails` exits 1.
// Test files that no command names must pass.

const read = (page: string) => fs.readFileSync(path.join(repository, page), 'utf8');
const pages = ['README.md', ...fs.readdirSync(path.join(repository, 'docs')).map((name) => `docs/${name}`)];

function blocksOf(page: string) {
  return [...read(page).matchAll(/^```(\w*)( fails)?\n(.*?)^```$/gms)].map(([, language, fails, text]) => ({
    language,
    fails: Boolean(fails),
    text,
    file: /^(?:\/\/|#) ([\w./-]+\.\w+)\n/.exec(text)?.[1],
  }));
}

function anchorsOf(page: string) {
  const headings = [...read(page).matchAll(/^#+ (.*)/gm)];
  return headings.map(([, text]) =>
    text
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

function expectInOrder(output: string, shown: string[]) {
  const actual = lines(output.replace(/\(\d+m?s\)/g, ''));
  let from = 0;
  for (const line of shown) {
    from = actual.indexOf(line, from) + 1;
    if (from === 0) expect.fail(`"${line}" is not in its place in:\n${output}`);
  }
}

describe('the manual', () => {
  const mocharc = JSON.stringify({ ui: 'fredastaire', 'node-option': ['import=tsx'], extension: ['ts'] });

  for (const page of pages.filter((each) => blocksOf(each).some(({ file }) => file))) {
    it(`${page} runs, and compiles`, async () => {
      const blocks = blocksOf(page);
      const files = blocks
        .filter(({ file }) => file)
        .map(({ file, text, language }) => [
          file,
          language === 'text' || file.endsWith('.json') ? text.replace(/.*\n/, '') : text,
        ]);
      const project = new Project({
        '.mocharc.json': mocharc,
        'tsconfig.json': TSCONFIG,
        ...Object.fromEntries(files),
      });
      expect(new Set(files.map(([file]) => file)).size, 'each file is shown once').to.equal(files.length);

      const commands = [];
      for (const { language, text, fails } of blocks.filter(({ file }) => !file)) {
        expect(language, `a block that is never run:\n${text}`).to.be.oneOf(['console', 'sh']);
        if (language === 'sh') continue;
        const [command, ...shown] = lines(text);
        const { out, code } = await project.exec('sh', ['-c', command.slice(2).replace(/\bnpx /, '')]);
        expectInOrder(out, shown);
        expect(Math.min(code, 1), out).to.equal(Number(fails));
        commands.push(command);
      }

      const names = files.map(([file]) => file);
      const rest = names.filter(
        (name) => /\.(spec\.ts|feature)$/.test(name) && !commands.some((each) => each.includes(name)),
      );
      if (rest.length > 0) {
        const stepFiles = names
          .filter((name) => /-steps\.ts$/.test(name))
          .flatMap((name) => ['--require', name]);
        const { out, code } = await project.mocha([...stepFiles, '--fail-zero', ...rest]);
        expect(code, out).to.equal(0);
      }
      // The compiler's verdict does not depend on the host.
      if (names.some((name) => name.endsWith('.ts')) && !process.env.HOST_MODULES) {
        expect((await compilers[0].check(project)).out).to.equal('');
      }
    });
  }

  it('links only to what exists, and the README to every page', () => {
    for (const page of [...pages, 'ARCHITECTURE.md']) {
      for (const [, target, anchor] of read(page).matchAll(/\]\((?!https?:|#)([\w./-]+)(?:#([\w-]+))?\)/g)) {
        const file = path.join(path.dirname(page), target);
        expect(fs.existsSync(path.join(repository, file)), `${target} in ${page}`).to.equal(true);
        if (anchor) expect(anchorsOf(file), `${target} in ${page}`).to.include(anchor);
      }
    }
    for (const page of pages.slice(1)) expect(read('README.md')).to.include(`(${page})`);
  });

  it('has the options of --help, and no other, on the pages of the command and the settings', async () => {
    const flagsIn = (text: string) => [...new Set(text.match(/(?<![\w-])--[a-z][\w-]*/g))];
    const project = new Project();
    const overview = (await project.cli(['--help'])).stdout;
    const commands = [...overview.matchAll(/^ {2}([a-z]+) /gm)].map(([, name]) => name);
    const helps = await Promise.all(commands.map((name) => project.cli([name, '--help'])));
    const ours = flagsIn(overview + helps.map(({ stdout }) => stdout).join(''));
    const mochas = [...flagsIn((await project.mocha(['--help'])).stdout), '--inspect-brk'];
    const documented = flagsIn(read('docs/command.md') + read('docs/settings.md'));
    expect([...documented, ...mochas]).to.include.members(ours);
    expect([...ours, ...mochas]).to.include.members(documented.map((flag) => flag.replace('--no-', '--')));

    const rows = [...read('docs/settings.md').matchAll(/^\| `(\w+)` +\| `(\w+)` +\| `(--[\w-]+)/gm)];
    const settings = SETTING_KEYS.map((key) => [key, variableOf(key), flagOf(key)]);
    expect(rows.map((row) => row.slice(1))).to.have.deep.members(settings);
    expect(ours).to.include.members(SETTING_KEYS.map(flagOf));
  });

  it('explains every error code and every exported name', () => {
    const codes = [...read('api-report.txt').matchAll(/^ERR_FREDASTAIRE_(\w+)$/gm)].map(([, kind]) => kind);
    expect([...read('docs/errors.md').matchAll(/^\| `([A-Z_]+)`/gm)].map(([, kind]) => kind)).to.have.members(
      codes,
    );
    for (const name of [
      ...Object.keys(require('fredastaire')),
      ...Object.keys(require('fredastaire/match')),
    ]) {
      expect(read('docs/api.md')).to.match(new RegExp(`\`${name}\\b`));
    }
  });
});
