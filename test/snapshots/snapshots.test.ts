import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { SERIAL_AND_WORKERS } from '../fixtures/support';
import { script } from '../support/project';
import { picture, SnapshotProject, UPDATE } from './support';

const STEPS = "addSteps({ 'it is {word}': (word) => matchSnapshot(word) });";
const withSpec = (spec: string, files = {}, settings = {}) =>
  new SnapshotProject(STEPS, { 'test/a.js': spec, ...files }, settings);
const respec = ({ project }: SnapshotProject, spec: string) => project.write({ 'test/a.js': script(spec) });

for (const [mode, flags] of Object.entries({
  ...SERIAL_AND_WORKERS,
  'under --parallel': ['--parallel', '--jobs', '2'],
})) {
  describe(`snapshots, ${mode}`, () => {
    it('fail when missing, are written by the flag alone, and then hold the value', async () => {
      const feature = 'Feature: F\nScenario: one\n* it is red\n* it is green\nScenario: two\n* it is blue';
      const shop = withSpec(
        "describe('A', () => { given('it is set'); it('a', () => matchSnapshot({ n: 1 })); });",
        {
          'test/b.feature': feature,
        },
      );
      const missing = await shop.run(...flags);
      expect([missing.code, shop.files]).to.eql([3, []]);
      expect(missing.stdout).to.match(
        /test\/__snapshots__\/b.feature-snapshots\/one-1\.\w+\.txt does not exist/,
      );

      const update = await shop.run(UPDATE, ...flags);
      expect([update.code, update.stderr], update.out).to.eql([
        0,
        `Wrote 5 snapshots:\n  ${shop.files.join('\n  ')}\n`,
      ]);
      expect(shop.texts).to.eql(['blue\n', 'green\n', 'red\n', 'set\n', '{\n  "n": 1,\n}\n']);
      expect(await shop.run(...flags)).to.include({ code: 0, stderr: '' });

      shop.project.write({ 'test/b.feature': feature.replace('green', 'pink') });
      const changed = await shop.run(...flags, '--retries', '2');
      expect(changed.code).to.equal(1);
      expect(changed.stdout).to.match(/does not match[^]*-pink\s+\+green[^]*In step: \* it is pink/);
    });
  });
}

describe('snapshots', () => {
  it('are the same for each try of eventually', async () => {
    const spec = (first: number) => `let n = ${first};
      addSteps({ settles: eventually(() => { matchSnapshot('head'); matchSnapshot(Math.min(++n, 3)); }) });
      it('a', async () => { await step('settles'); matchSnapshot('tail'); });`;
    const shop = withSpec(spec(3));
    await shop.run(UPDATE);
    respec(shop, spec(0));
    expect(await shop.run()).to.include({ code: 0, stderr: '' });
    expect(shop.texts).to.eql(['3\n', 'head\n', 'tail\n']);
  });

  it('get distinct, valid files for any titles', async () => {
    const titles = [
      'a/../b',
      '🚀',
      '🛰',
      'CON',
      'nul.txt',
      'x'.repeat(300),
      `${'x'.repeat(300)}y`,
      'Case',
      'case',
      '',
      'a:*?"<>|\\ ',
      'twin',
      'twin',
    ];
    const shop = withSpec(
      `${JSON.stringify(titles)}.forEach((title, at) => it(title, () => matchSnapshot(at, { name: title || undefined })));`,
    );
    expect((await shop.run(UPDATE)).code).to.equal(0);
    expect(shop.files).to.have.length(titles.length);
    for (const file of shop.files) {
      expect(file).to.match(
        /^test\/__snapshots__\/a\.js-snapshots\/[a-z\d][a-z\d-]{0,90}-[a-z\d]+\.\w{12}\.snap$/,
      );
    }
    expect((await shop.run()).code).to.equal(0);
  });

  it('survive moved lines, reordered rows, and the way that an editor saves them', async () => {
    const feature = (rows: string) =>
      `Feature: F\nScenario Outline: same\n* it is <a>\nExamples:\n| a |\n${rows}`;
    const spec = (rows: string) => `it.each(${rows})('same', (text) => matchSnapshot(text));`;
    const shop = withSpec(spec("['a\\nb', 'c\\n']"), { 'test/b.feature': feature('| x |\n| y |') });
    await shop.run(UPDATE);
    respec(shop, `\n\n${spec("['c\\r\\n'.replace('\\r', ''), 'a\\nb']")}`);
    shop.project.write({ 'test/b.feature': `\n${feature('| y |\n| x |')}` });
    for (const file of shop.files) {
      shop.project.write({
        [file]: `\uFEFF${shop.project
          .read(file)
          .replace(/(?<=.)\n$/, '')
          .replaceAll('\n', '\r\n')}`,
      });
    }
    const { code, out, stderr } = await shop.run();
    expect([code, stderr], out).to.eql([0, '']);
  });

  it('are listed when unused, and deleted only by an update of a whole, green run', async () => {
    const kept = "it('kept', () => matchSnapshot('kept')); it('other @slow', () => {});";
    const shop = withSpec(`${kept} it('gone', () => matchSnapshot('gone'));`, {
      'test/b.js': "it('b', () => matchSnapshot('of a deleted file'));",
    });
    await shop.run(UPDATE);
    fs.rmSync(path.join(shop.project.dir, 'test/b.js'));
    shop.project.write({ 'test/__snapshots__/a.js-snapshots/notes.txt': 'notes' });
    const all = shop.files;

    for (const spec of [`${kept} it('red', () => assert.fail());`, kept.replace('it(', 'it.only(')]) {
      respec(shop, spec);
      await shop.run(UPDATE, '--no-forbid-only');
    }
    respec(shop, kept);
    const partial = [
      ['test/a.js'],
      ['--grep', 'kept'],
      ['--tags', 'not @slow'],
      ['--shard', '1/1'],
      ['--dry-run'],
    ];
    for (const flags of partial) expect((await shop.run(UPDATE, ...flags)).stderr, flags.join()).to.equal('');
    expect((await shop.run()).stderr).to.match(/^No test uses 2 snapshots.*\n.*gone-1.*\n.*b-1/);
    expect(shop.files).to.eql(all);

    expect((await shop.run(UPDATE, '--workers', '2')).stderr).to.match(/^Deleted 2 snapshots/);
    expect(shop.texts).to.eql(['kept\n', 'notes']);
  });

  it('of a skipped test or a known failure stay as they are', async () => {
    const shop = withSpec("it('a', () => matchSnapshot('a'));", {
      'test/b.js': "it('b', () => matchSnapshot('b'));",
    });
    await shop.run(UPDATE);
    respec(shop, "it.skip('a', () => matchSnapshot('a'));");
    shop.project.write({ 'test/b.js': script("it.failing('b', () => matchSnapshot('wrong'));") });
    expect(await shop.run(UPDATE)).to.include({ code: 0, stderr: '' });
    expect(shop.texts).to.eql(['a\n', 'b\n']);
  });

  describe('of pictures', () => {
    const spec =
      "it('a', () => matchSnapshot(require('node:fs').readFileSync('a.png'), { tolerance: Number(process.env.SHARE ?? 0) }));";
    const run = async (actual: Buffer, SHARE = '0') => {
      shop.project.write({ 'a.png': actual });
      return shop.project.cli(['test'], { env: { SHARE } });
    };
    let shop: SnapshotProject;
    beforeEach(async () => {
      shop = withSpec(spec, { 'a.png': picture(10, 10) });
      await shop.run(UPDATE);
    });

    it('fail for one pixel of another shade, unless the tolerance allows it', async () => {
      const { code, stdout } = await run(picture(10, 10, 1));
      expect(code).to.equal(1);
      expect(stdout).to.match(/1 pixel differs, a share of 0.01[^]*"expected"[^]*"actual"[^]*"difference"/);
      expect((await run(picture(10, 10, 1), '0.01')).code).to.equal(0);
      expect((await run(picture(10, 10, 2), '0.01')).code).to.equal(1);
      expect((await run(picture(10, 11), '0.5')).stdout).to.include('it has 10 × 11 pixels, and not 10 × 10');
    });

    it('name a damaged file, which an update replaces', async () => {
      const [file] = shop.files;
      for (const damaged of [picture(10, 10).subarray(0, 50), 'version https://git-lfs']) {
        shop.project.write({ [file]: damaged });
        expect((await run(picture(10, 10))).stdout).to.include(`The snapshot ${file} is no valid PNG`);
      }
      expect((await shop.run(UPDATE)).stderr).to.include('Wrote 1 snapshot');
      expect((await run(picture(10, 10).subarray(0, 50))).stdout).to.include('The picture is no valid PNG');
    });

    it('are refused past the limit, by their header alone', async () => {
      const huge = picture(1, 1);
      huge.writeUInt32BE(60_000_000, 16);
      expect((await run(huge)).stdout).to.include('has 60000000 × 1 pixels, and the limit is 50 million');
    });
  });

  it('name a text that is damaged', async () => {
    const shop = withSpec("it('a', () => matchSnapshot('a'));");
    await shop.run(UPDATE);
    const [file] = shop.files;
    shop.project.write({ [file]: '<<<<<<< HEAD\na\n=======\nb\n>>>>>>> other\n' });
    expect((await shop.run()).stdout).to.include(`${file} has the markers of a merge conflict`);
    shop.project.write({ [file]: Buffer.from([0x61, 0xff]) });
    expect((await shop.run()).stdout).to.include(`${file}:1 is not valid UTF-8`);
  });

  const refusals = {
    "it('a', () => { matchSnapshot(1, { name: 'n' }); matchSnapshot(2, { name: 'n' }); });":
      'Give each value its own name',
    "it('a', () => matchSnapshot({ at: [new URL('http://a.test')] }));":
      'the value.at[0] is an instance of URL',
    "it('a', () => matchSnapshot(Buffer.from([255, 216, 255, 224])));": 'Take the picture as a PNG',
    "it('a', () => matchSnapshot(Promise.resolve(1)));": 'Put await before it',
    "it('a', () => matchSnapshot('a', { tolerance: 5 }));": 'a share from 0 to below 1',
    "it('a', () => { process.env.API_TOKEN = 'abcd1234efgh'; matchSnapshot('is abcd1234efgh'); });":
      'holds a secret',
    "it('a', fixture(() => matchSnapshot(1), { per: 'worker' }));": 'in setup that several tests share',
    "before(() => matchSnapshot(1)); it('a', () => {});": 'in a hook outside any suite',
  };
  for (const [spec, message] of Object.entries(refusals)) {
    it(`fail an update with: ${message}`, async () => {
      const { code, stdout } = await withSpec(spec).run(UPDATE);
      expect(stdout).to.include(message);
      expect(code).to.equal(1);
    });
  }

  it('cannot be updated by package.json', async () => {
    const shop = withSpec("it('a', () => matchSnapshot(1));", {}, { updateSnapshots: true });
    const { code, stderr } = await shop.run();
    expect([code, shop.files]).to.eql([1, []]);
    expect(stderr).to.include('would let every snapshot pass');
  });
});
