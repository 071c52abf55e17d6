import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { lines, Project, repository } from '../support/project';

// As a new user does it: the tarball, and the rest from the registry, by the line that `init` prints.

describe('fredastaire init, installed', function () {
  this.timeout(300_000);
  let tarball: string;
  before(() => {
    // Packing the checkout would build it anew, under the tests that are using it.
    const { dir } = new Project();
    const manifest = require('../../package.json');
    for (const name of manifest.files) {
      fs.cpSync(path.join(repository, name), path.join(dir, name), { recursive: true });
    }
    fs.writeFileSync(path.join(dir, 'package.json'), JSON.stringify({ ...manifest, scripts: {} }));
    const name = execFileSync('npm', ['pack', '--loglevel=error'], { cwd: dir, encoding: 'utf8' });
    tarball = path.join(dir, name.trim());
  });

  const projects = [
    { manager: 'npm', type: 'commonjs', tsconfig: 'tsc --init' },
    { manager: 'npm', type: 'module', tsconfig: 'ours' },
    { manager: 'pnpm', type: 'commonjs', tsconfig: 'ours' },
    { manager: 'pnpm', type: 'module', tsconfig: 'tsc --init' },
  ];
  for (const { manager, type, tsconfig } of projects) {
    it(`passes and compiles: ${manager}, ${type}, tsconfig.json from ${tsconfig}`, async () => {
      const project = new Project({ 'package.json': JSON.stringify({ name: 'new', type }) });
      fs.unlinkSync(path.join(project.dir, 'node_modules'));
      const pnpm = `"${path.join(repository, 'node_modules/.bin/pnpm')}"`;
      // Nothing of this checkout may stand in for what the project lacks.
      const folders = process.env.PATH.split(path.delimiter).filter(
        (folder) => !folder.startsWith(repository),
      );
      const env = {
        PATH: [path.join(project.dir, 'node_modules/.bin'), ...folders].join(path.delimiter),
        NODE_EXTRA_CA_CERTS: process.env.NODE_EXTRA_CA_CERTS,
      };
      const attempt = (line: string) => project.exec('sh', ['-c', line.replace(/^pnpm/, pnpm)], { env });
      const sh = async (line: string) => {
        const { out, code } = await attempt(line);
        expect(code, `${line}\n${out}`).to.equal(0);
        return out;
      };

      await sh(`${manager} add --save-dev typescript "${tarball}"`);
      if (tsconfig === 'tsc --init') await sh(tsconfig);
      const [install, test] = lines(await sh('fredastaire init')).filter((line) => line.startsWith(manager));
      await sh(install);
      expect(await sh(test)).to.include('2 passing');
      expect(await sh('tsc')).to.equal('');
      // What `tsc` has written beside the sources must not run.
      expect(await sh(test)).to.include('2 passing');
      expect(await sh('mocha')).to.include('2 passing');

      const spec = `test/${fs.readdirSync(path.join(project.dir, 'test')).find((name) => /spec\.m?ts$/.test(name))}`;
      project.write({ [spec]: project.read(spec).replace('burns', 'bruns') });
      expect((await attempt('tsc')).out).to.include(`${spec}(3,`);
    });
  }
});
