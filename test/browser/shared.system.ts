// The tests of the engine, from the same source, in Chromium: both platforms have one equality and the same messages.
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { browserSide, LIBRARY_ALIASES } from '../../tools/build/browser';
import { Project, repository } from '../support/project';
import { IMPORT_MAP, RUN, useMochaPages } from './support';

const FOLDERS = ['test/steps', 'test/match', 'test/tables', 'test/scripts'];

/** All their tests need files. Any other file in those folders runs here, with no list to keep. */
const NEED_FILES = [
  'test/steps/copies.test.ts',
  'test/steps/replacing.test.ts',
  'test/steps/source.test.ts',
  'test/steps/surroundings.test.ts',
  'test/match/mocha.test.ts',
  'test/tables/files.test.ts',
  'test/tables/property.test.ts',
  'test/tables/surroundings.test.ts',
];

/** By the end of their titles, the tests that must fail in a browser. */
const LIMITS = [
  // No script can tell a proxy from its target.
  "calls nothing of the user's again",
  'does not exist outside a run, but can be awaited and logged there',
  // Code after an `await` cannot be traced to one of two scripts that run at once.
  'keeps the worlds of two scripts apart',
  // The advice is to import the step file.
  'points to --require while the registry is empty',
];

const PAGE = `<!doctype html><body>${IMPORT_MAP}
<script src="/node_modules/mocha/mocha.js"></script>
<script src="/node_modules/typescript/lib/typescript.js"></script>
<script type="module">
  mocha.setup({ ui: 'bdd', timeout: 60000, reporter: Mocha.reporters.Base });
  window.setImmediate = (callback, ...values) => setTimeout(callback, 0, ...values);
  await import('/tests.js');
  ${RUN}
</script>`;

async function bundleTests(project: Project, files: string[]) {
  const { build } = await import('rolldown');
  const inPage = (name: string) => path.join(__dirname, 'in-page', name);
  project.write({
    'entry.js': files.map((file) => `import ${JSON.stringify(path.join(repository, file))};`).join('\n'),
    'typescript.js': 'export default globalThis.ts;',
  });
  await build({
    input: path.join(project.dir, 'entry.js'),
    platform: 'browser',
    // The tests get the module that is shipped.
    external: /^fredastaire\b/,
    resolve: { alias: { ...LIBRARY_ALIASES, typescript: path.join(project.dir, 'typescript.js') } },
    transform: { inject: { Buffer: ['buffer', 'Buffer'] } },
    plugins: [
      browserSide,
      {
        name: 'in-page',
        resolveId(name, importer) {
          if (!importer?.startsWith(path.join(repository, 'test'))) return undefined;
          if (name.startsWith('node:')) return inPage('node.ts');
          return name.endsWith('/support/project') ? inPage('project.ts') : undefined;
        },
      },
    ],
    output: {
      file: path.join(project.dir, 'tests.js'),
      keepNames: true,
      sourcemap: true,
      sourcemapPathTransform: (source) => path.relative(repository, path.resolve(project.dir, source)),
    },
  });
}

describe('the tests of steps, patterns, tables and shapes', () => {
  const runPage = useMochaPages();

  it('pass in Chromium too', async () => {
    const files = FOLDERS.flatMap((folder) =>
      fs.readdirSync(path.join(repository, folder)).map((name) => `${folder}/${name}`),
    ).filter((file) => file.endsWith('.test.ts') && !NEED_FILES.includes(file));
    const project = new Project({ 'index.html': PAGE });
    await bundleTests(project, files);

    const { passed, pending, failed } = await runPage(project.dir, 'index.html');
    console.log(`    ${passed.length} passed, ${pending.length} need files, ${failed.length} meet a limit`);
    const unexpected = failed.filter(({ title }) => !LIMITS.some((end) => title.endsWith(end)));
    expect(unexpected.map(({ title, message }) => `${title}\n${message}`).join('\n\n')).to.equal('');
    expect(failed).to.have.length(LIMITS.length);
    expect(passed.length)
      .to.be.above(20 * pending.length)
      .and.above(350);
  });
});
