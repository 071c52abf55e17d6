import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { compilers, host, lines, Project, script } from '../support/project';
import { runTest, withOwnModules } from './support';

const NO_TEST = 'echo "Error: no test specified" && exit 1';
const TSC_INIT = {
  module: 'nodenext',
  types: [],
  strict: true,
  verbatimModuleSyntax: true,
  skipLibCheck: true,
};

const stripsTypes = /strip|transform/.test(
  execFileSync(host.node, ['-p', 'process.features.typescript'], { encoding: 'utf8' }),
);
const SCRIPT_STEPS = '{steps,steps/**/*}.{js,cjs,mjs}';
const TYPED_STEPS = '{steps,steps/**/!(*.d)}.{ts,cts,mts}';

/** The block that `init` says to add to Mocha's configuration, with its heading. */
function adviceIn(stdout: string) {
  const [, heading, block] = /^(Add to (?:\.mocharc|"mocha").*)\n((?: {2}.*\n)+)/m.exec(stdout);
  return { heading, block: block.replace(/^ {2}/gm, '') };
}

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
    'TypeScript with no tsconfig.json': [
      { 'package.json': JSON.stringify(typed) },
      stripsTypes ? 'mts' : 'ts',
    ],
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
        fredastaire: {
          steps: ending === 'js' ? SCRIPT_STEPS : TYPED_STEPS,
          independentSpecs: true,
          forbidWarnings: true,
        },
      });
      expect((await project.cli(['init'])).stdout).to.match(/^Nothing to write/);
      expect(contentsOf(project)).to.deep.equal(written);

      const { stdout, stderr, code } = await runTest(project);
      expect([lines(stdout).at(-1), stderr, code]).to.deep.equal(['2 passing', '', 0]);
      if (ending === 'js') return;
      expect(written['.mocharc.json'].includes('tsx'), 'it names a loader').to.equal(!stripsTypes);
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
      fredastaire: { steps: TYPED_STEPS, forbidWarnings: true },
    };
    expect(project.read('package.json')).to.equal(layout(after));
    expect(JSON.parse(project.read('.mocharc.json')).extension).to.deep.equal(['ts', 'cjs', 'feature']);
  });

  it('overwrites nothing, and says what to add by hand', async () => {
    const files = {
      'package.json':
        '{"scripts":{"test":"jest"},"fredastaire":{"steps":"steps.cjs","forbidWarnings":false}}',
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
      'ui: fredastaire',
      'Add to the test script in package.json:',
      'See that tsconfig.json takes in steps.cjs and test, so that the compiler checks them.',
    ]);
  });

  it('finds features and step files at any depth, each once, and from a subfolder too', async () => {
    const project = withOwnModules(
      new Project({ 'package.json': JSON.stringify({ devDependencies: { tsx: '1' } }) }),
    );
    await project.cli(['init']);
    project.write({
      'features/shop/a.feature': 'Feature: A\nScenario: a\nThen it is false',
      'features/shop/helper.ts': 'process.exit(3);',
      'test/deep/b.feature': 'Feature: B\nScenario: b\nGiven a tank with 1 kg of fuel',
      'steps/shop/more.ts':
        "import { addSteps } from 'fredastaire';\naddSteps({ 'it is false': () => false });",
      'steps/types.d.ts': 'export const declared: number;',
    });
    for (const command of ['mocha', 'cd features/shop && fredastaire test']) {
      const { stdout, out } = await project.exec('sh', ['-c', command]);
      expect(lines(stdout).at(-1), out).to.equal('3 passing, 1 failing');
      expect(out).to.include('returned false');
    }
  });

  const FEATURES = '{features,test}/**/*.feature';
  const configurations = {
    '.mocharc.yml': {
      before: 'spec: spec/*.test.js\nrequire:\n  - spec/setup.js\n',
      heading: 'Add to .mocharc.yml, in place of its "spec":',
      follow: (block) => `require:\n  - spec/setup.js\n${block}`,
    },
    '.mocharc.jsonc': {
      before:
        '\uFEFF// ours\n{ "require": "spec/setup.js", "spec": ["spec", "test"], "extension": "test.js" }',
      heading: 'Add to .mocharc.jsonc, in place of its "spec" and "extension":',
      follow: (block) => `{ "require": "spec/setup.js", ${block} }`,
    },
    '.mocharc.cjs': {
      before: "module.exports = { require: 'spec/setup.js', spec: ['spec', '*.test.js'].join('/') };",
      heading: 'Add to .mocharc.cjs, in place of its "spec":',
      follow: (block) => `module.exports = { require: 'spec/setup.js', ${block} };`,
    },
  };
  for (const [name, { before, heading, follow }] of Object.entries(configurations)) {
    it(`gives advice for ${name} under which the old tests and the samples run`, async () => {
      const project = new Project({
        [name]: before,
        'package.json': '{ "scripts": { "test": "mocha" } }',
        'spec/a.test.js': "it('old', () => ready);",
        'spec/setup.js': 'globalThis.ready = true;',
        'test/helper.js': 'process.exit(3);',
      });
      const advice = adviceIn((await project.cli(['init'])).stdout);
      expect(advice.heading).to.equal(heading);
      const { out, code } = await project.write({ [name]: follow(advice.block) }).exec('mocha', []);
      expect([lines(out).at(-1), code], out).to.deep.equal(['3 passing', 0]);
    });
  }

  it('keeps a loader that is configured, and warns of another interface', async () => {
    const mocha = { ui: 'tdd', require: 'ts-node/register', exclude: 'old/**' };
    const project = new Project({ 'package.json': JSON.stringify({ ...typed, mocha }) });
    const { stdout } = await project.cli(['init']);
    expect(stdout).to.include('Tests that need "tdd"').and.not.include('tsx');
    expect(JSON.parse(`{${adviceIn(stdout).block}}`)).to.deep.include({
      spec: ['test', FEATURES],
      exclude: ['old/**', '**/*.d.{ts,cts,mts}'],
    });
  });

  it('leaves it to Mocha whether scripts in subfolders of test are tests', async () => {
    const project = new Project({
      'steps/own.js': script('addSteps({ own: () => {} });'),
      'test/a.feature': 'Feature: A\nScenario: a\nGiven own',
      'test/deep/b.js': "it('b', () => {});",
    });
    await project.cli(['init']);
    const counts = async (args) => lines((await project.exec('mocha', args)).out).at(-1);
    expect([await counts([]), await counts(['--recursive'])]).to.deep.equal(['1 passing', '2 passing']);
  });

  it('writes nothing where it cannot finish', async () => {
    const broken = [
      { 'package.json': '{,' },
      { 'package.json': '[]' },
      { 'package.json': '{"scripts":1}' },
      { test: '' },
      { '.mocharc.yml': 'spec: [' },
    ];
    for (const files of broken) {
      const project = new Project(files);
      const { out, code } = await project.cli(['init']);
      expect([lines(out).length, code, project.has('.mocharc.json')]).to.deep.equal([1, 1, false]);
    }
    expect((await new Project().cli(['init', 'there'])).code).to.equal(2);
  });
});
