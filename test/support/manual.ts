import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { lines, Project, repository, TSCONFIG } from './project';

// Each page is a project. A block that starts with a comment naming a file is that file (plain text and JSON without
// that line). A `console` block is a command and some of its output, in order; `console fails` exits 1.
// Test files that no command names must pass.

export const read = (page: string) => fs.readFileSync(path.join(repository, page), 'utf8');

export const pages = [
  'README.md',
  ...fs
    .readdirSync(path.join(repository, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** Mocha's own command, `check` and `steps` need what `init` writes. `fredastaire test` must do with what its page shows. */
const MOCHARC = JSON.stringify({ ui: 'fredastaire', 'node-option': ['import=tsx'], extension: ['ts'] });

export function blocksOf(page: string) {
  return [...read(page).matchAll(/^```(\w*)( fails)?\n(.*?)^```$/gms)].map(([, language, fails, text]) => ({
    language,
    fails: Boolean(fails),
    text,
    file: /^(?:\/\/|#) ([\w./-]+\.\w+)\n/.exec(text)?.[1],
  }));
}

export function filesOf(page: string) {
  return blocksOf(page)
    .filter(({ file }) => file)
    .map(({ file, text, language }) => ({
      name: file,
      text: language === 'text' || file.endsWith('.json') ? text.replace(/.*\n/, '') : text,
    }));
}

export function projectOf(page: string) {
  const needsConfig = /^\$ .*\bnpx (mocha|fredastaire (check|steps))\b/m.test(read(page));
  return new Project({
    ...(needsConfig && { '.mocharc.json': MOCHARC }),
    'tsconfig.json': TSCONFIG,
    ...Object.fromEntries(filesOf(page).map(({ name, text }) => [name, text])),
  });
}

function expectInOrder(output: string, shown: string[]) {
  const actual = lines(output.replace(/\(\d+m?s\)/g, ''));
  let from = 0;
  for (const line of shown) {
    from = actual.indexOf(line, from) + 1;
    if (from === 0) expect.fail(`"${line}" is not in its place in:\n${output}`);
  }
}

/** Runs the commands of a page, and then the test files that no command has named. */
export async function expectToRun(page: string, env: Record<string, string> = {}) {
  const project = projectOf(page);
  const commands = [];
  for (const { text, fails } of blocksOf(page).filter(({ language }) => language === 'console')) {
    const [command, ...shown] = lines(text);
    const { out, code } = await project.exec('sh', ['-c', command.slice(2).replace(/\bnpx /, '')], { env });
    expectInOrder(out, shown);
    expect(Math.min(code, 1), out).to.equal(Number(fails));
    commands.push(command);
  }

  const names = filesOf(page).map(({ name }) => name);
  const rest = names.filter(
    (name) => /\.(spec\.ts|feature)$/.test(name) && !commands.some((each) => each.includes(name)),
  );
  if (rest.length === 0) return;
  const stepFiles = names.filter((name) => /-steps\.ts$/.test(name)).flatMap((name) => ['--require', name]);
  const loader = project.has('.mocharc.json') ? [] : ['--node-option', 'import=tsx'];
  const { out, code } = await project.mocha([...loader, ...stepFiles, '--fail-zero', ...rest], { env });
  expect(code, out).to.equal(0);
}
