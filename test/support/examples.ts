import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { copyOf, lines } from './project';

const HARD_CASES = `
import assert from 'node:assert/strict';
import { addSteps, cleanup, step, world } from 'fredastaire';
import { shell } from './shell';

it('passes values as they are', async () => {
  const values = ["it's", 'a  b', '$(echo x) \`echo x\` $HOME *', '"; exit 1', 'a\\\\nb\\nc', '', '-n', 'é'];
  assert.equal(await shell('north', 'printf "<%s>" "$@"', ...values), values.map((each) => '<' + each + '>').join(''));
});

addSteps({
  'a slow deployment': async () => {
    const folder = world.folders.north;
    cleanup(async () => {
      world.timeout(60000);
      console.log('at the roll-back:', await shell('north', 'cat "$1/state"', folder));
    });
    // A shell with a trap may lose a signal that comes as it starts a program. So that program says when it runs.
    const work = 'echo running > "$1/state"; exec sleep 50';
    const script = 'trap \\'echo stopped > "$1/state"; exit\\' TERM; sh -c "$2" sh "$1"; echo deployed > "$1/state"';
    const deployed = shell('north', script, folder, work);
    await shell('north', 'until [ -s "$1/state" ]; do sleep 0.05; done', folder);
    world.timeout(1);
    await deployed;
  },
});

describe('a time-out', () => {
  given('the targets north');
  it('stops the script', () => step('a slow deployment'));
});`;

/** Declares the test of the roll-out example. `envFor` gets the folder that the targets are to work in. */
export function itRollsOut(envFor: (folder: string) => Record<string, string>) {
  async function run(args: string[]) {
    const project = copyOf('examples/roll-out').write({
      'hard-cases.ts': HARD_CASES,
      "the target's/keep": '',
    });
    const folder = path.join(project.dir, "the target's");
    const env = { TMPDIR: folder, FREDASTAIRE_FORBID_WARNINGS: '1', ...envFor(folder) };
    const report = await project.json(['--timeout', '60000', ...args], { env });
    expect(fs.readdirSync(folder).filter((name) => name.startsWith('roll-out-'))).to.deep.equal([]);
    return report;
  }

  it('passes, quotes its values, stops a script before the clean-up, and leaves nothing behind', async () => {
    const { counts, errors, out, stderr } = await run(['test/roll-out.spec.ts', 'hard-cases.ts']);
    expect(counts, JSON.stringify(errors)).to.deep.equal([3, 1, 0]);
    expect(errors[0].message).to.match(/^Timeout of 1ms/);
    expect(lines(out)).to.include('at the roll-back: stopped');
    expect(stderr).to.equal('');
  });
}
