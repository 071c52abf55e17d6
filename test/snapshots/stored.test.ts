import { expect } from 'chai';
import { copyOf, lines } from '../support/project';

// Never update that folder. It stands for the snapshots in users' repositories.
describe('snapshots of format version 1', () => {
  it('all match, and are all in use', async () => {
    const { code, stdout, stderr } = await copyOf('test/snapshots/version-1').cli(['test']);
    expect([code, stderr, lines(stdout).at(-1)], stdout).to.eql([0, '', '7 passing']);
  });
});
