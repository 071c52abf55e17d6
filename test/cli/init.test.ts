import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { compilers, lines, Project } from '../support/project';
import { runTest, withOwnModules } from './support';

const NO_TEST = 'echo "Error: no test specified" && exit 1';
const TSC_INIT = {
  module: 'nodenext',
  types: [],
  strict: true,
  verbatimModuleSyntax: true,
  skipLibCheck: true,
};

function contentsOf(project: Project) {
  const names = ['.', 'test'].flatMap((folder) =>
    fs.readdirSync(path.join(project.dir, folder)).map((name) => path.posix.join(folder, name)),
  );
  return Object.fromEntries(
    names.filter((name) => !/^(test|node_modules)$/.test(name)).map((name) => [name, project.read(name)]),
  );
}

describe('fredastaire init', () => {
  const typed = { devDependencies: { typescript: '*' } };
  const kinds = {
    'an empty folder': [{}, 'js'],
    'ES modules': [{ 'package.json': '{ "type": "module" }' }, 'js'],
    'TypeScript with no tsconfig.json': [{ 'package.json': JSON.stringify(typed) }, 'ts'],
    'TypeScript that forbids import in CommonJS': [
      {
        'tsconfig.json': '{ "extends": "./base.json" }',
        'base.json': JSON.stringify({ compilerOptions: TSC_INIT }),
      },
      'mts',
    ],
  } as const;

  for (const [kind, [files, ending]] of Object.entries(kinds)) {
    it(`sets up ${kind}, once`, async () => {
      const project = withOwnModules(new Project(files), [
        'fredastaire',
        'mocha',
        'tsx',
        '@types/node',
        '@types/mocha',
      ]);
      expect((await project.cli(['init'])).stdout).to.include(`Wrote steps.${ending}\n`);
      const written = contentsOf(project);
      expect(JSON.parse(written['package.json'])).to.deep.include({
        scripts: { test: 'fredastaire test' },
        fredastaire: { forbidWarnings: true },
      });
      expect((await project.cli(['init'])).stdout).to.match(/^Nothing to write/);
      expect(contentsOf(project)).to.deep.equal(written);

      const { stdout, stderr, code } = await runTest(project);
      expect([lines(stdout).at(-1), stderr, code]).to.deep.equal(['2 passing', '', 0]);
      if (ending === 'js') return;
      const spec = `test/burn.spec.${ending}`;
      project.write({ [spec]: written[spec].replace('burns', 'bruns') });
      const errors = (await compilers[0].check(project)).out.match(/^\S.*error TS.*/gm);
      expect(errors.map((error) => error.split(',')[0])).to.deep.equal([`${spec}(3`]);
    });
  }

  it('lets the tests that a project has go on running, wherever they lie', async () => {
    const project = withOwnModules(
      new Project({
        'package.json': JSON.stringify({ ...typed, scripts: { test: 'mocha spec' } }),
        'spec/old.js': "it('old', () => x);",
        'spec/tools/no-test.js': 'process.exit(3);',
      }),
      ['fredastaire', 'mocha', 'tsx'],
    );
    await project.cli(['init']);
    const { out, code } = await project.exec('mocha', ['spec']);
    expect([lines(out).at(-1), code]).to.deep.equal(['0 passing, 1 failing', 1]);
  });

  it('keeps the layout of package.json, and says what to install with its package manager', async () => {
    const layout = (content: object) =>
      `\uFEFF${JSON.stringify(content, undefined, '\t').replaceAll('\n', '\r\n')}`;
    const before = {
      name: '$&',
      scripts: { test: NO_TEST, go: 'x' },
      devDependencies: { tsx: '1', fredastaire: '1' },
    };
    const project = new Project({ 'package.json': layout(before), 'pnpm-lock.yaml': '', 'test/old.cjs': '' });
    expect(lines((await project.cli(['init'])).stdout)).to.include.members([
      'pnpm add --save-dev mocha typescript @types/mocha @types/node',
      'pnpm test',
    ]);
    const after = {
      ...before,
      scripts: { test: 'fredastaire test', go: 'x' },
      fredastaire: { forbidWarnings: true },
    };
    expect(project.read('package.json')).to.equal(layout(after));
    expect(JSON.parse(project.read('.mocharc.json')).extension).to.deep.equal(['ts', 'cjs', 'feature']);
  });

  it('overwrites nothing, and says what to add by hand', async () => {
    const files = {
      'package.json': '{"scripts":{"test":"jest"},"fredastaire":{"forbidWarnings":false}}',
      '.mocharc.yml': 'bail: true',
      'tsconfig.json': '{ "include": ["src"] }',
      'steps.cjs': '',
      'test/mine.ts': '',
    };
    const project = new Project(files);
    const { stdout, code } = await project.cli(['init']);
    expect([contentsOf(project), code]).to.deep.equal([files, 0]);
    expect(lines(stdout)).to.include.members([
      'Install fredastaire here, from its git URL or its tarball.',
      'Add to .mocharc.yml:',
      '"require": ["steps.cjs"],',
      'Add to the test script in package.json:',
      'See that tsconfig.json takes in steps.cjs and test, so that the compiler checks them.',
    ]);
  });

  it('writes nothing where it cannot finish', async () => {
    const broken = [
      { 'package.json': '{,' },
      { 'package.json': '[]' },
      { 'package.json': '{"scripts":1}' },
      { test: '' },
    ];
    for (const files of broken) {
      const project = new Project(files);
      const { out, code } = await project.cli(['init']);
      expect([lines(out).length, code, project.has('.mocharc.json')]).to.deep.equal([1, 1, false]);
    }
    expect((await new Project().cli(['init', 'there'])).code).to.equal(2);
  });
});
