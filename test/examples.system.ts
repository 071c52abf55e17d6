import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { itRollsOut } from './support/examples';
import { copyOf, lines } from './support/project';
import { useSshd } from './support/sshd';

describe('the web example', () => {
  it('passes on a desktop and a phone, with no warning and no screenshot', async () => {
    const project = copyOf('examples/web');
    const { counts, errors, stderr, code } = await project.json([], {
      env: { FREDASTAIRE_FORBID_WARNINGS: '1' },
    });
    expect([counts, errors, stderr, code]).to.deep.equal([[8, 0, 0], [], '', 0]);
    expect(project.has('test-results')).to.equal(false);
  });

  it('shows the diff and a screenshot when its page is broken', async () => {
    const project = copyOf('examples/web');
    project.write({ 'page.html': project.read('page.html').replace('${crew.length}', '${crew.size}') });
    const { out, code } = await project.cli(['test', '--project', 'phone', '--grep', 'A free seat']);
    expect(out).to.match(
      /1 failing[^]*- +"Voskhod 1: undefined of 3[^]*In step: Then the list reads[^]*after \d+ tries/,
    );
    const [, screenshot] = /Attachment "screenshot": (test-results\/.*\.png)/.exec(out);
    expect(fs.readFileSync(path.join(project.dir, screenshot)).toString('latin1', 1, 4)).to.equal('PNG');
    expect(out).to.include('To open it: npx playwright-core show-trace');
    expect(code).to.equal(1);
  });

  it('fails its snapshots when a colour changes', async () => {
    const project = copyOf('examples/web');
    project.write({ 'page.html': project.read('page.html').replace('seagreen', 'green') });
    const { out, code } = await project.cli(['test', '--grep', 'A free seat']);
    expect(out.match(/does not match: \d+ pixels differ, a share of 0.2\b/g), out).to.have.length(2);
    expect(code).to.equal(2);
  });
});

describe('the roll-out example, over ssh,', () => {
  const sshd = useSshd();

  itRollsOut((folder) => ({ ROLL_OUT_SSH_CONFIG: sshd.clientConfig(folder) }));

  it('logs in for each set-up, action, check and clean-up', async () => {
    const project = copyOf('examples/roll-out');
    const before = sshd.logins();
    const { out, code } = await project.mocha(['--timeout', '60000', '--grep', 'is live'], {
      env: { ROLL_OUT_SSH_CONFIG: sshd.clientConfig(project.dir) },
    });
    expect(lines(out)).to.include('✔ Then release 1.4.0 is live');
    // Each of three targets: its folder, unpacking, switching, the check and the clean-up.
    expect([sshd.logins() - before, code]).to.deep.equal([15, 0]);
  });
});
