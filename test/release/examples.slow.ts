import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { withOwnModules } from '../cli/support';
import { read } from '../support/manual';
import { Project } from '../support/project';
import { packedFiles } from './packed';

/** What is left behind by someone who has tried an example in a clone. */
const STRAYS = [
  'examples/web/test-results/trace.zip',
  'examples/web/node_modules/a/index.js',
  'examples/web/package-lock.json',
  'examples/spacecraft/coverage/index.html',
  'examples/browser/fredastaire.tgz',
];

/** The rows of the table that have a command. */
const rows = [...read('examples/README.md').matchAll(/^\| \[([\w-]+)\].*\|(.*)\| `npx (.*)` +\|$/gm)];

describe('the examples in the tarball', () => {
  let packed: Awaited<ReturnType<typeof packedFiles>>;

  before(async () => (packed = await packedFiles(Object.fromEntries(STRAYS.map((name) => [name, ''])))));

  it('hold nothing that a run or an install has left there', () => {
    expect(packed.files.filter((file) => STRAYS.includes(file))).to.eql([]);
  });

  it('are all in their table', () => {
    const names = packed.files.flatMap((file) => /^examples\/([^/]+)\//.exec(file)?.[1] ?? []);
    // These two need Chromium, and have system tests of their own.
    expect([...rows.map(([, name]) => name), 'web', 'browser']).to.have.members([...new Set(names)]);
  });

  for (const [, name, needs, command] of rows) {
    it(`run from an installed copy, with the packages and the command of their table: ${name}`, async () => {
      const packages = [...needs.matchAll(/`(.*?)`/g)].map(([, each]) => each);
      const ours = ['@cucumber/messages', 'chokidar'];
      const project = withOwnModules(new Project(), ['mocha', 'tsx', ...ours, ...packages]);
      for (const file of packed.files) {
        project.write({
          [`node_modules/fredastaire/${file}`]: fs.readFileSync(path.join(packed.copy.dir, file)),
        });
      }
      const modules = path.join(project.dir, 'node_modules');
      fs.cpSync(path.join(modules, 'fredastaire/examples', name), project.dir, { recursive: true });

      const [program, ...args] = command.split(' ');
      expect(program).to.equal('fredastaire');
      const { out, code } = await project.node([
        path.join(modules, 'fredastaire/dist/src/cli/main.js'),
        ...args,
      ]);
      expect(out).to.include('✔');
      expect(code, out).to.equal(0);
    });
  }
});
