// It runs first. If it fails, the fault is in wine or its set-up.
import { expect } from 'chai';
import { MOCHA, WindowsProject } from './support';

describe('plain Mocha under wine', () => {
  it('runs on Windows, prints, and exits with the number of failures', async () => {
    const spec = `it(process.platform, () => {}); for (const title of 'ab') it(title, () => { throw Error(); });`;
    const { code, lines, out } = await new WindowsProject({ 'test/a.js': spec }).launch([MOCHA]).ended;
    expect(lines, out).to.include.members(['√ win32', '1 passing', '2 failing']);
    expect(code).to.equal(2);
  });
});
