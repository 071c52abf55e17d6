import { stripVTControlCharacters } from 'node:util';
import { expect } from 'chai';
import { lines, story } from '../support/project';

describe('the default reporter', () => {
  const project = () =>
    story(
      "'a {}': () => {}, broken: () => assert.fail(), skips() { this.skip(); }, slow: () => sleep(120),",
      `describe('A', () => {
        given('a %s $& %d').when('a thing');
        it('a', () => {});
        it.failing('known', () => assert.fail());
        describe('B', () => { given('broken').and('a later one'); it('b', () => {}); describe('in', () => { given('a no'); it('c', () => {}); }); });
        describe('C', () => { but('skips'); it('d', () => {}); });
        describe.isolated('D', () => { given('a fresh one'); thus('a pass'); describe('E', () => { when('broken'); it('e', () => {}); }); });
      });`,
    );

  for (const mode of [[], ['--parallel', '--jobs', '2'], ['--reporter', 'fredastaire/reporter']]) {
    it(`shows each step where it ran ${mode.join(' ')}`, async () => {
      const { stdout } = await project().mocha(['--slow', '10000', ...mode]);
      expect(
        stdout
          .replace(/ \(\d+m?s\)/, '')
          .split('\n')
          .filter(Boolean)
          .slice(0, 25),
      ).to.deep.equal([
        '  A',
        '    Given a %s $& %d',
        '    When a thing',
        '    ✔ a',
        '    ✔ known (known failure)',
        '    B',
        '      1) Given broken',
        '      - b',
        '      in',
        '        - c',
        '    C',
        '      - But skips',
        '      - d',
        '    D',
        '      Given a fresh one',
        '      ✔ Then a pass',
        '      E',
        '        Given a fresh one',
        '        ✖ When broken',
        '        2) e',
        '  3 passing',
        '  1 known failing',
        '  3 pending',
        '  2 failing',
        '  1) A › B › Given broken:',
      ]);
      expect(stdout.split('\n').slice(-2)).to.deep.equal([
        '  3 passing, 1 known failing, 3 pending, 2 failing',
        '',
      ]);
    });
  }

  it('says the same on a CI server, colours aside', async () => {
    const shown = async (env) => {
      const { stdout, code } = await project().mocha(['--slow', '10000'], { env });
      const out = lines(stripVTControlCharacters(stdout));
      return { code, out: out.slice(0, out.indexOf('2 failing') + 1) };
    };
    const onServer = await shown({ CI: 'true' });
    expect(onServer.out).to.include('✖ When broken');
    expect(onServer).to.deep.equal(await shown({}));
  });

  it('leaves steps out with steps=false', async () => {
    const out = lines((await project().mocha(['--reporter-option', 'steps=false'])).stdout);
    expect(out.slice(0, 3)).to.deep.equal(['A', '✔ a', '✔ known (known failure)']);
    expect(out).to.include('1 known failing');
  });

  it("shows a slow step's time, and ends a green run as Mocha does", async () => {
    const { stdout } = await project().write({ 'test/a.js': "given('slow'); it('a', () => {});" }).mocha();
    expect(stdout).to.match(/Given slow \(\d+ms\)\n/);
    expect(lines(stdout).at(-1)).to.equal('1 passing');
  });

  it('counts the planned tests that never ran', async () => {
    const spec = "it('a', () => {}); it('b', () => assert.fail()); it('c', () => {}); it('d', () => {});";
    const { stdout } = await story('', spec).mocha(['--bail']);
    expect(lines(stdout)).to.include('2 not run');
    expect(lines(stdout).at(-1)).to.equal('1 passing, 2 not run, 1 failing');
  });
});
