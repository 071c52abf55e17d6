import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { itOnPosix } from '../support/posix';
import { host, Project, script } from '../support/project';

const FLAGS = ['--parallel', '--jobs', '2', 'a.feature'];
const env = { FREDASTAIRE_REPORT: 'r.xml' };

const projectOf = (steps: string) =>
  new Project({
    'a.feature': 'Feature: A\nScenario: a\nGiven a step',
    'steps.js': script(`const { Given, AfterAll } = require('fredastaire/cucumber'); ${steps}`),
  });

describe('AfterAll under --parallel', () => {
  itOnPosix('finishes after an interrupt, and its error is in the report', async () => {
    const project = projectOf(`
      Given('a step', { timeout: -1 }, () => { require('node:fs').writeFileSync('ready', ''); return sleep(1e6); });
      // The pool gives a worker one second to end.
      AfterAll({ timeout: -1 }, () => sleep(1500).then(() => assert.fail('AfterAll ended')));`);
    const child = project.start(host.node, project.mochaArgs(FLAGS), { env });
    while (!project.has('ready') && child.exitCode === null) await sleep(20);
    child.kill('SIGTERM');
    expect((await once(child, 'exit'))[0]).to.equal(143);
    expect(project.read('r.xml')).to.include('AfterAll ended');
  });

  it('is a failure for the reporter and the report when an error in it is uncaught', async () => {
    const project = projectOf(`Given('a step', () => {});
      AfterAll((done) => { setTimeout(() => { throw new Error('no way down'); }); });`);
    const { counts, errors, code } = await project.json(FLAGS, { env });
    expect([counts, errors[0].message, code]).to.deep.equal([[1, 1, 0], 'no way down', 1]);
    expect(project.read('r.xml')).to.include('no way down');
  });
});
