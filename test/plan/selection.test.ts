import { expect } from 'chai';
import { lines, Project, story } from '../support/project';

const PARALLEL = ['--parallel', '--jobs', '2'];

describe('FREDASTAIRE_TAGS', () => {
  const project = () =>
    story(
      "'say {word}': (word) => log(word),",
      `describe('@api: A', () => { it('quick', () => {}); it('b @slow', () => {}); it('@slowly me@slow', () => {}); });
      describe('B', () => { given('say no'); it('c', () => {}); });`,
      {
        'test/b.js': "it('untagged', () => {});",
        'test/c.feature': '@api\nFeature: F\nScenario: d\n* say d\n@slow\nScenario: e\n* say no',
      },
    );

  for (const mode of [[], PARALLEL]) {
    it(`keeps what matches, by titles and features' tags ${mode[0] ?? ''}`, async () => {
      const args = ['test/*', '--fail-zero', ...mode];
      const { titles, log, counts, code } = await project().json(args, {
        env: { FREDASTAIRE_TAGS: '@api and not @slow' },
      });
      expect(titles).to.have.members(['@api: A quick', '@api: A @slowly me@slow', 'F d']);
      expect([log, counts, code]).to.deep.equal([['d'], [3, 0, 0], 0]);
      expect((await project().mocha(args, { env: { FREDASTAIRE_TAGS: '@none' } })).code).to.equal(1);
    });
  }
});

describe('FREDASTAIRE_SHARD', () => {
  const files = Object.fromEntries(
    [...'abcde'].map((name) => [
      `test/${name}.js`,
      `it('${name}', () => {}); describe('in', () => it('${name}', () => {}));`,
    ]),
  );

  for (const mode of [[], PARALLEL]) {
    it(`deals out the files evenly, in whatever order they are given ${mode[0] ?? ''}`, async () => {
      const project = new Project(files);
      const shards = [];
      for (const number of [1, 2, 3]) {
        const specs = number === 2 ? Object.keys(files).reverse() : [];
        const { titles, code } = await project.json([...specs, '--fail-zero', ...mode], {
          env: { FREDASTAIRE_SHARD: `${number}/3` },
        });
        shards.push([titles.sort().join(), code]);
      }
      expect(shards).to.deep.equal([
        ['a,d,in a,in d', 0],
        ['b,e,in b,in e', 0],
        ['c,in c', 0],
      ]);
    });
  }

  it('keeps the root hooks of every file', async () => {
    const project = new Project({ ...files, 'setup.js': "before(() => console.log('root'));" });
    expect(
      (await project.json(['--file', 'setup.js'], { env: { FREDASTAIRE_SHARD: '2/2' } })).log,
    ).to.deep.equal(['root']);
  });
});

describe('a bad selection', () => {
  const values = [
    ['TAGS', '@a and'],
    ['TAGS', '(@a'],
    ['TAGS', 'not slow'],
    ['SHARD', '0/2'],
    ['SHARD', '3/2'],
    ['SHARD', 'two'],
  ];
  for (const [name, value] of values) {
    it(`${name}=${value} gets one line`, async () => {
      const { out, code } = await story('', "it('a', () => {});").mocha([], {
        env: { [`FREDASTAIRE_${name}`]: value },
      });
      expect(lines(out)).to.have.length(1);
      expect(out).to.include(`FREDASTAIRE_${name}="${value}" is not valid`);
      expect(code).to.equal(1);
    });
  }

  it('in package.json is named so', async () => {
    const manifest = { 'package.json': '{ "fredastaire": { "shard": "9/2" } }' };
    const { out, code } = await story('', "it('a', () => {});", manifest).mocha();
    expect([lines(out).length, code]).to.deep.equal([1, 1]);
    expect(out).to.include('"shard" in package.json, "9/2", is not valid');
  });

  it('is thrown to a program, which goes on', async () => {
    const main =
      "const loaded = require('mocha'); try { new (loaded.default ?? loaded)({ ui: 'fredastaire' }); } catch (error) { console.log(error.code); }";
    const { out } = await new Project({ 'main.js': main }).node(['main.js'], {
      env: { FREDASTAIRE_SHARD: 'x' },
    });
    expect(out).to.include('ERR_FREDASTAIRE_INVALID_SELECTION');
  });
});
