import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { readHtml } from '../../src/reports/read-html';
import { withOwnModules } from '../cli/support';
import { Project, repository } from '../support/project';

const inUtf16 = (text: string) => Buffer.from(`\ufeff${text}`, 'utf16le');

describe('a byte-order mark', () => {
  const refused = [
    ['test', 'package.json', '\ufeff{}', 'starts with a byte-order mark'],
    ['test', '.mocharc.json', inUtf16('{}'), 'is in an encoding other than UTF-8'],
    ['check', '.mocharc.json', '\ufeff{}', 'starts with a byte-order mark'],
  ] as const;
  for (const [command, name, content, cause] of refused) {
    it(`in ${name} gets one line from ${command}`, async () => {
      const project = withOwnModules(new Project({ [name]: content, 'test/a.js': "it('a', () => {});" }));
      expect(await project.cli([command])).to.include({
        out: `fredastaire: ${name} ${cause}, which Mocha cannot read. Save it as UTF-8 without a BOM.\n`,
        code: 1,
      });
    });
  }

  it('does not keep a report from being read, in either order of UTF-16', () => {
    const page = fs.readFileSync(path.join(repository, 'test/reports/version-1.html'), 'utf8');
    const { dir } = new Project({
      'plain.html': page,
      'le.html': inUtf16(page),
      'be.html': inUtf16(page).swap16(),
    });
    const [plain, ...others] = ['plain', 'le', 'be'].map((name) => readHtml(path.join(dir, `${name}.html`)));
    expect(others).to.deep.equal([plain, plain]);
  });
});
