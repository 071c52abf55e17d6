import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { allAttachments } from '../../src/record/walk';
import { readHtml } from '../../src/reports/read-html';
import { COMMAND } from '../cli/support';
import { lines, Project, script } from '../support/project';

const SIZE = 5 * 2 ** 20;
const SHARDS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];
const textOf = (shard: number, at: number) => `${shard}.${at} `.padEnd(SIZE, '.');

describe('merge, for more attachments than one report holds', () => {
  it('needs less memory than all of them take, and loses none', async function () {
    this.timeout(180_000);
    const spec = (shard: number) =>
      script(
        `for (let at = 0; at < 10; at++) it('t' + at, () => attach('log', ('${shard}.' + at + ' ').padEnd(${SIZE}, '.')));`,
      );
    const project = new Project(
      Object.fromEntries(SHARDS.map((shard) => [`test/${10 + shard}.js`, spec(shard)])),
    );
    for (const shard of SHARDS) {
      const folder = `shard-${shard}`;
      await project.cli([
        'test',
        '-t',
        '0',
        '--shard',
        `${shard}/10`,
        '--report',
        `${shard}.html`,
        '--attachments',
        folder,
      ]);
      // Only the last shard's files have come along with its page.
      if (shard < 10) fs.rmSync(path.join(project.dir, folder), { recursive: true });
    }

    const pages = SHARDS.map((shard) => `${shard}.html`);
    const merge = ['--max-old-space-size=400', COMMAND, 'merge', ...pages, '--report', 'all.html'];
    const { code, out } = await project.node(merge);
    expect([code, ...lines(out)]).to.deep.equal([
      0,
      '100 passed. Wrote all.html.',
      'A report holds up to 100 MB of attachments, so it only links to 80 of them. Keep their files with it.',
      'Wrote 70 of those files to test-results.',
    ]);
    const isWhole = allAttachments(readHtml(path.join(project.dir, 'all.html')).root).map(
      (each, at) =>
        (each.body ?? fs.readFileSync(each.path, 'utf8')) === textOf(Math.floor(at / 10) + 1, at % 10),
    );
    expect(isWhole).to.deep.equal(Array(100).fill(true));
    fs.rmSync(project.dir, { recursive: true });
  });
});
