import { expect } from 'chai';
import { itRollsOut } from './support/examples';
import { copyOf, lines } from './support/project';

const STRICT = { FREDASTAIRE_FORBID_WARNINGS: '1' };

const examples = {
  spacecraft: [
    'Given the API is running',
    'When I list the fleet',
    '✔ Then the answer is 409',
    '✔ A full crew',
    '9 passing',
  ],
  'roll-out': ['When release 1.4.0 is unpacked', '✔ Then release 1.4.0 is live', '2 passing'],
  tables: [
    "✔ parseMass('2.5 t') → 2500",
    '✔ add up in mixed',
    'Given a tank of 100 kg',
    '✔ loses no fuel',
    '8 passing',
  ],
};

describe('the examples', () => {
  it('script runs by the command in its first line', async () => {
    const project = copyOf('examples/script');
    const { out, code } = await project.cli(project.read('notes.txt').split('\n')[0].split(' ').slice(3));
    expect(lines(out)).to.include.members(['✔ Then the draft mentions 1.4.0', '# Release 1.4.0']);
    expect(code).to.equal(0);
  });

  it('cucumber runs by its test script', async () => {
    const project = copyOf('examples/cucumber');
    const [, ...args] = JSON.parse(project.read('package.json')).scripts.test.split(' ');
    const { out, code } = await project.cli(args, { env: STRICT });
    expect(lines(out)).to.include.members(['✔ No free port', 'Then it is given port 1', '3 passing']);
    expect(code).to.equal(0);
  });

  it('web passes check with no browser', async () => {
    const project = copyOf('examples/web');
    const { out, code } = await project.cli(['check'], { env: { ...STRICT, CHROMIUM_PATH: 'none' } });
    expect(code, out).to.equal(0);
  });

  it('roll-out passes check', async () => {
    const { out, code } = await copyOf('examples/roll-out').cli(['check', '--require', 'steps.ts'], {
      env: STRICT,
    });
    expect(code, out).to.equal(0);
  });

  describe('roll-out, on this machine,', () => itRollsOut(() => ({ ROLL_OUT_SSH_CONFIG: '' })));

  for (const [name, expected] of Object.entries(examples)) {
    it(`${name} runs green, with its steps in the output`, async () => {
      const { out, code } = await copyOf(`examples/${name}`).mocha([], {
        env: { ...STRICT, ROLL_OUT_SSH_CONFIG: '' },
      });
      expect(lines(out)).to.include.members(expected);
      expect(code).to.equal(0);
    });
  }
});
