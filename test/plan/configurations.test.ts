import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { COMMAND, follow, PARALLEL, runTest, withOwnModules } from '../cli/support';
import { host, Project } from '../support/project';

const CACHE = 'node_modules/.cache/fredastaire';

/** The menu is broken on mobile, and the sidebar on the desktop. */
function site(more: Record<string, string> = {}) {
  const check = (name: string, target: string) =>
    `it('${name}', () => { console.log('ran ${name}'); if (process.env.TARGET === '${target}') throw new Error('broken'); });`;
  return withOwnModules(
    new Project({
      'package.json': '{}',
      'test/menu.js': check('menu', 'mobile'),
      'test/sidebar.js': check('sidebar', 'desktop'),
      'mobile.js': "process.env.TARGET = 'mobile';",
      'desktop.js': "process.env.TARGET = 'desktop';",
      'mobile.json': '{ "require": "./mobile.js" }',
      'desktop.json': '{ "require": "./desktop.js" }',
      ...more,
    }),
  );
}

describe('--failed in a project with several configurations', () => {
  for (const mode of [[], ['--workers', '2'], PARALLEL]) {
    it(`neither reruns nor clears the failures of another ${mode[0] ?? ''}`, async () => {
      const project = site();
      const run = (...args: string[]) => runTest(project, [...mode, ...args]);
      await run('--config', 'mobile.json');
      await run('--config', 'desktop.json');
      expect(await run('--failed')).to.include({ ran: 'menu sidebar', code: 0 });
      expect(await run('--config=./mobile.json', '--failed')).to.include({ ran: 'menu', code: 1 });
      expect(await run('--config', 'desktop.json', '--failed')).to.include({ ran: 'sidebar', code: 1 });
    });
  }

  it('takes the usual file for one configuration, whether or not it is named', async () => {
    const project = site({
      '.mocharc.json': '{ "require": "./mobile.js" }',
      'other.json': '{ "mocha": { "grep": "sidebar|menu" } }',
    });
    await runTest(project);
    expect((await runTest(project, ['--no-config'])).code).to.equal(0);
    expect((await runTest(project, ['--package', 'other.json', '--failed'])).ran).to.equal('menu sidebar');
    expect((await runTest(project, ['--config', '.mocharc.json', '--failed'])).ran).to.equal('menu');
    fs.renameSync(path.join(project.dir, '.mocharc.json'), path.join(project.dir, '.mocharc.yml'));
    expect((await runTest(project, ['--failed'])).ran).to.equal('menu');
  });

  it('reruns everything after a record that all configurations shared', async () => {
    const project = site();
    const run = (config: string, ...args: string[]) => runTest(project, ['--config', config, ...args]);
    await run('mobile.json');
    const [own] = fs.readdirSync(path.join(project.dir, CACHE));
    fs.renameSync(
      ...([own, own.replace(/\.\w+\.json/, '.json')].map((name) => path.join(project.dir, CACHE, name)) as [
        string,
        string,
      ]),
    );

    // By itself, this run would leave only the sidebar to --failed.
    await run('desktop.json', 'test/sidebar.js');
    expect((await run('desktop.json', '--failed')).ran).to.equal('menu sidebar');
    expect((await run('desktop.json', '--failed')).ran).to.equal('sidebar');
    await run('mobile.json', 'test/sidebar.js');
    expect(await run('mobile.json', '--failed')).to.include({ ran: 'menu', code: 1 });
  });

  it('keeps them apart in a watch', async () => {
    const project = site();
    await runTest(project, ['--config', 'mobile.json']);
    await runTest(project, ['--config', 'desktop.json']);
    const child = project.start(host.node, [
      COMMAND,
      'test',
      '--watch',
      '--failed',
      '--config',
      'mobile.json',
    ]);
    try {
      const out = await follow(child).until('Watching for changes.');
      expect(out).to.include('ran menu').and.not.include('ran sidebar');
    } finally {
      child.kill('SIGTERM');
    }
  });
});
