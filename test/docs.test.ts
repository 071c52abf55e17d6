import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { flagOf } from '../src/settings/options';
import { SETTING_KEYS, variableOf } from '../src/settings/settings';
import { itOnPosix } from './support/posix';
import { blocksOf, expectToRun, filesOf, pages, read } from './support/manual';
import { Project, repository } from './support/project';

// docs.system.ts runs and compiles the examples of every page.

function anchorsOf(page: string) {
  const headings = [...read(page).matchAll(/^#+ (.*)/gm)];
  return headings.map(([, text]) =>
    text
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}

describe('the manual', () => {
  itOnPosix('starts with an example that runs', () => expectToRun('README.md'));

  it('shows each file once, and no code that is never run', () => {
    // browser/page.system.ts runs that page, with its HTML.
    for (const page of pages.filter((each) => each !== 'docs/browser.md' && filesOf(each).length > 0)) {
      const names = filesOf(page).map(({ name }) => name);
      expect(names, page).to.deep.equal([...new Set(names)]);
      for (const { language, text } of blocksOf(page).filter(({ file }) => !file)) {
        expect(language, `a block of ${page} that is never run:\n${text}`).to.be.oneOf(['console', 'sh']);
      }
    }
  });

  it('links only to what exists, and the README to every page', () => {
    for (const page of [...pages, 'ARCHITECTURE.md']) {
      for (const [, target, anchor] of read(page).matchAll(/\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g)) {
        const file = target ? path.join(path.dirname(page), target) : page;
        expect(fs.existsSync(path.join(repository, file)), `${target} in ${page}`).to.equal(true);
        if (anchor) expect(anchorsOf(file), `${target}#${anchor} in ${page}`).to.include(anchor);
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
