// One project on Linux and on Windows, where git has given its files other line endings.
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { globSync } from 'tinyglobby';
import { readHtml } from '../../src/reports/read-html';
import { Project, script } from '../support/project';
import { manifest, WindowsProject } from './support';

const specOf = (name: string) =>
  script(`
describe('${name}', () => {
  given('a cart');
  it('has a receipt', () => matchSnapshot('${name}\\nbolts\\n'));
  it('has lines', () => matchSnapshot({ project: current.project }));
  it.each(filesAt({ order: 'data/**/*.txt' }))('reads <order>', ({ order }) => matchSnapshot(order.text));
});`);

const FEATURE = `Feature: Café
  Scenario Outline: Buy <count>
    Given a cart
    Then the note is
      """
      one
      two
      """
    Examples:
      | count |
      | 1     |
      | 2     |
`;

const FILES = {
  'package.json': manifest({ steps: 'steps/*.js', projects: { desktop: {}, phone: {} } }),
  '.mocharc.json': '{ "spec": ["test", "features"], "recursive": true }',
  'steps/cart.js': script(`addSteps({ 'a cart': () => {}, 'the note is': (note) => matchSnapshot(note) });`),
  'data/big/bolts.txt': 'many\nbolts\n',
  'features/deep/café.feature': FEATURE,
  'features/deep2.feature': FEATURE,
  ...Object.fromEntries(['a', 'B', 'a/z', 'a2'].map((name) => [`test/${name}.js`, specOf(name)])),
};
const COUNT = 32;

describe('one project on Windows and on Linux', () => {
  let linux: Project;
  let windows: WindowsProject;
  let cwd: string;

  const textsIn = ({ dir }: Project): [string, string][] =>
    globSync('{test,features}/**/__snapshots__/**', { cwd: dir })
      .sort()
      .map((name) => [name, fs.readFileSync(path.join(dir, name), 'utf8')]);
  const asCheckedOut = (files: [string, string][]) =>
    Object.fromEntries(files.map(([name, text]) => [name, text.replaceAll('\n', '\r\n')]));

  before(async () => {
    linux = new Project(FILES);
    windows = new WindowsProject(asCheckedOut(Object.entries(FILES)));
    cwd = windows.windowsDir.toLowerCase();
    const args = ['test', '--update-snapshots', '--report', 'all.html'];
    expect((await linux.cli(args)).out).to.include(`${COUNT} passing`);
    await windows.expectRun(args, 0, `${COUNT} passing`, { cwd });
  });

  it('writes the same snapshots', () => {
    expect(textsIn(windows)).to.have.length(COUNT).and.deep.equal(textsIn(linux));
  });

  it('lists the same ids, files and lines, in the same order', async () => {
    const args = ['test', '--list', '--json'];
    const { out } = await windows.expectRun(args, 0, ']', { cwd });
    expect(JSON.parse(out))
      .to.have.length(COUNT)
      .and.deep.equal(JSON.parse((await linux.cli(args)).stdout));
  });

  for (const [title, flags] of Object.entries({
    files: [],
    'the timings of Windows': ['--timings', 'times.html'],
  })) {
    it(`merges a shard from each, dealt by ${title}`, async () => {
      windows.write({ ...asCheckedOut(textsIn(linux)), 'times.html': windows.read('all.html') });
      linux.write({ 'times.html': windows.read('all.html') });
      const shard = (number: number) => [
        'test',
        '--shard',
        `${number}/2`,
        '--report',
        `${number}.html`,
        ...flags,
      ];
      const { out } = await linux.cli(shard(2));
      const rest = COUNT - Number(/(\d+) passing/.exec(out)[1]);
      expect(rest).to.be.within(1, COUNT - 1);
      await windows.expectRun(shard(1), 0, `${rest} passing`, { cwd });

      const merge = ['merge', '1.html', '2.html', '--report', 'merged.html'];
      const onLinux = await linux.write({ '1.html': windows.read('1.html') }).cli(merge);
      expect(onLinux.out).to.include(`${COUNT} passed`);
      expect(onLinux.code, onLinux.out).to.equal(0);
      await windows.write({ '2.html': linux.read('2.html') }).expectRun(merge, 0, onLinux.stdout.trim());
    });
  }

  it('records the same tests, steps and failures', async () => {
    const failing = { 'test/B.js': specOf('B').replace('matchSnapshot(', '(() => { throw Error("no"); })(') };
    const args = ['test', '--project', 'phone', '--report', 'failed.html'];
    await linux.write(failing).cli(args);
    await windows.write(asCheckedOut(Object.entries(failing))).expectRun(args, 1, '1 failing', { cwd });
    const [one, other] = [windows, linux].map(({ dir }) => {
      const { root, definitions, features } = readHtml(path.join(dir, 'failed.html'));
      const withoutTimes = (key: string, value: unknown) =>
        /^(start|duration)$/.test(key) ? undefined : value;
      return JSON.stringify({ root, definitions, features }, withoutTimes, 1);
    });
    expect(one).to.include('test/B.js:3').and.equal(other);
  });
});
