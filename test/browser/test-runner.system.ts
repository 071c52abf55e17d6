// The packed tarball under @web/test-runner, which brings a minified Mocha and reads results from the tree of suites.
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { chromiumPath } from '../support/browser';
import { compilers, lines, Project, repository } from '../support/project';
import { installed, locked } from './packed';
import { GREEN, RED } from './specs';

describe('@web/test-runner', () => {
  let project: Project;
  before(() => {
    // Version 1 needs Node 22.
    project = installed(['@web/test-runner@0.20.2', '@web/dev-server-esbuild@1.0.5', locked('@types/mocha')]);
    fs.cpSync(path.join(repository, 'examples/browser'), project.dir, { recursive: true });
  });
  const run = (...args: string[]) =>
    project.node(['node_modules/@web/test-runner/dist/bin.js', ...args], {
      env: { CHROME_PATH: chromiumPath() },
    });

  it('passes the example and a sound suite', async () => {
    project.write({ 'green/spec.js': GREEN });
    const { out, code } = await run('test/*.spec.ts', 'green/spec.js');
    expect(code, out).to.equal(0);
    expect(out).to.include('22 passed, 0 failed, 2 skipped');
  });

  it('fails the file of each kind of fault, and names the lines of TypeScript', async () => {
    const faults = Object.values(RED);
    faults.forEach(([code], at) => project.write({ [`red/${at}.js`]: code }));
    project.write({
      'red/gauge.ts': project.read('test/fuel-gauge.spec.ts').replace('70 kg', '71 kg'),
      'verdicts.mjs': `import { defaultReporter } from '@web/test-runner';
        import config from './web-test-runner.config.mjs';
        const verdicts = { stop: ({ sessions }) => console.log('VERDICTS', sessions.map(({ passed }) => passed).join()) };
        export default { ...config, reporters: [defaultReporter(), verdicts] };`,
    });
    const { out, code } = await run('red/*', '--config', 'verdicts.mjs');
    expect(code, out).to.equal(1);
    expect(lines(out)).to.include(`VERDICTS ${[...faults, 'gauge'].map(() => false)}`);
    for (const [, text] of faults) expect(out).to.include(text);
    expect(lines(out)).to.include.members([
      'In step: Then it shows "71 kg"',
      'used at red/gauge.ts:9',
      'defined at steps.ts:22',
    ]);
  });

  it("has the example's step names checked by the compiler, with no types of Node's", async () => {
    project.write({
      'test/wrong.ts':
        "import { given, assertShape, type World } from 'fredastaire/browser';\nassertShape(({} as World).gauge.id, String);\ngiven('a gauge of 1 kg');\ngiven('a gage of 1 kg');",
    });
    const { out } = await compilers[0].check(project);
    expect(out.match(/^\S+\(\d+/gm), out).to.deep.equal(['test/wrong.ts(4']);
  });
});
