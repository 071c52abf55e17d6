// Healthy tests that block their worker for longer than the watchdog waits after a timeout, which is three seconds.
import { expect } from 'chai';
import { FEATURES, projectOf, saidIn } from '../cucumber/support';
import { lines } from '../support/project';
import { PoolProject } from './support';

const BLOCK = 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 4500);';

describe('code that raises its timeout and then blocks a worker', () => {
  const RAISES = `() => { world.timeout(60000); ${BLOCK} note('unblocked'); }`;
  const specs = {
    beforeScenario: `beforeScenario(${RAISES}); describe.isolated('A', () => { it('a', () => {}); });`,
    'the cleanup of a test': `it('a', () => { cleanup(${RAISES}); });`,
    'the cleanup of a suite': `describe('A', () => { before(() => { cleanup(${RAISES}); }); it('a', () => {}); });`,
  };
  for (const [place, spec] of Object.entries(specs)) {
    it(`passes in ${place}`, async () => {
      const pool = new PoolProject({ 'test/a.js': spec });
      const { code, out } = await pool.run(1, '--timeout', '500');
      expect(code, out).to.equal(0);
      expect(lines(out)).to.include('1 passing');
      expect(pool.log).to.deep.equal(['0 unblocked']);
    });
  }
});

describe("code that blocks a worker under cucumber-js's rules", () => {
  const suite = {
    steps: `
      setDefaultTimeout(200);
      Before('@hook', () => { ${BLOCK} say('hook'); });
      Given('it blocks', () => { ${BLOCK} say('step'); });
      Given('it does not', () => {});`,
    feature: '\nScenario: step\nGiven it blocks\n@hook\nScenario: hook\nGiven it does not',
  };
  const commands = [
    ['fredastaire/cucumber', ['test', FEATURES, '--timeout', '500', '--workers', '2']],
    ['@cucumber/cucumber', ['cucumber', '--parallel', '2']],
  ] as const;
  for (const [from, args] of commands) {
    it(`has no timeout, in a step or a hook: fredastaire ${args[0]}`, async () => {
      const project = projectOf(suite, from);
      const { code, out } = await project.cli([...args, '--require', './steps.js']);
      expect(code, out).to.equal(0);
      expect(saidIn(project)).to.have.members(['step', 'hook']);
    });
  }
});

// A value that is slow to read stands for one that is large, so the time does not depend on the machine.
describe('our own slow work after a test on a worker', () => {
  it('is not taken for an endless loop, if it reads an error', async () => {
    const pool = new PoolProject({
      'test/a.js': `
        let isRead = false;
        const actual = { get rows() { if (!isRead) { isRead = true; ${BLOCK} note('read'); } return 1; } };
        it('a', () => { throw Object.assign(new Error('the rows differ'), { actual, expected: { rows: 2 } }); });
        it('b', () => {});`,
    });
    const { code, out } = await pool.run(1, '--timeout', '500');
    expect(out, out).to.include('the rows differ');
    expect(lines(out), out).to.include('1 passing, 1 failing');
    expect([code, pool.log]).to.deep.equal([1, ['0 read']]);
  });
});
