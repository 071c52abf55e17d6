import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { host, lines, Project, script } from '../support/project';

describe('a library of steps with its own install of the package', () => {
  const installed = fs.realpathSync(path.join(host.modules, 'fredastaire'));
  const { version } = require(path.join(installed, 'package.json'));

  /** The library's install is what a build of `its` version would be. */
  function projectWith(its: string) {
    const project = new Project({
      'library/index.js':
        "const { addSteps, world } = require('fredastaire'); addSteps({ a: () => { world.a = 1; } });",
      'test/a.js': script(
        "require('../library'); describe('A', () => { given('a'); it('a', () => assert.equal(world.a, 1)); });",
      ),
    });
    const copy = 'library/node_modules/fredastaire';
    for (const name of ['dist', 'package.json']) {
      fs.cpSync(path.join(installed, name), path.join(project.dir, copy, name), { recursive: true });
    }
    for (const file of [`${copy}/package.json`, `${copy}/dist/chunks/core.js`]) {
      project.write({ [file]: project.read(file).replace(`"${version}"`, `"${its}"`) });
    }
    return { project, place: path.join(project.dir, copy) };
  }

  it('shares its steps and the world, if the version is the same', async () => {
    const { counts, code } = await projectWith(version).project.json(['--check-leaks']);
    expect([counts, code]).to.deep.equal([[1, 0, 0], 0]);
  });

  for (const args of [[], ['--require', './library'], ['--parallel']]) {
    it(`stops the run with one line, if the version is another ${args.join(' ')}`, async () => {
      const { project, place } = projectWith('99.0.0');
      const { out, code } = await project.mocha(args);
      const said = lines(out).filter((line) => line.includes('Two versions'));
      expect(said[0], out)
        .to.include(`${version} from ${installed}`)
        .and.include(`99.0.0 from ${place}`)
        .and.include('npm ls fredastaire');
      expect([out.includes('1 passing'), code]).to.deep.equal([false, 1]);
      // In the other two, Mocha wraps the line in an error of its own.
      if (args.length === 0) expect(lines(out), out).to.have.length(1);
    });
  }
});
