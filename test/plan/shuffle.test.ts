import { expect } from 'chai';
import { lines, story } from '../support/project';

describe('shuffle', () => {
  const some = (make: (digit: string) => string) => [...'12345678'].map(make).join('\n');
  const project = () =>
    story(
      "'say {word}': (word) => log(word), nothing: () => {}",
      `describe('suites', () => { ${some((n) => `describe('same', () => { given('say s${n}').and('say t${n}'); it('x', () => {}); });`)} });
      describe('plain', () => { ${some((n) => `it('${n}', () => log('p${n}'));`)} });
      describe.isolated('isolated', () => { ${some((n) => `it('${n} @keep${n}', () => log('i${n}')); thus('say h${n}');`)} });`,
      { 'test/b.feature': `Feature: F\n${some((n) => `Scenario: ${n}\n* say f${n}\n* say g${n}`)}` },
    );

  async function shuffled(env: Record<string, string>, ...args: string[]) {
    const { log, stderr, counts } = await project().json(['test/*', ...args], {
      env: { FREDASTAIRE_SHUFFLE: '1', ...env },
    });
    const orders = Object.fromEntries(
      [...'stpihfg'].map((kind) => [
        kind,
        log
          .filter((word) => word[0] === kind)
          .map((word) => word[1])
          .join(''),
      ]),
    );
    return { orders, log, counts, said: lines(stderr) };
  }

  it('moves suites, scenarios and isolated tests, and no step or test that shares a world', async () => {
    const { orders, log, counts, said } = await shuffled({ FREDASTAIRE_SEED: '1' });
    expect(counts).to.deep.equal([40, 0, 0]);
    expect(said).to.deep.equal(['Shuffled with seed 1. To repeat the order, set FREDASTAIRE_SEED=1']);
    for (const kind of 'sif') {
      expect(orders[kind]).not.to.equal('12345678');
      expect([...orders[kind]].sort().join('')).to.equal('12345678');
    }
    expect(orders).to.include({ p: '12345678', h: '12345678' });
    for (const n of '12345678') expect(log.join()).to.include(`s${n},t${n}`).and.include(`f${n},g${n}`);
    expect((await shuffled({ FREDASTAIRE_SEED: '2' })).orders).not.to.deep.equal(orders);
  });

  it('repeats an order from the seed that it printed, with --parallel or without, and for a part of the tests', async () => {
    const { orders, said } = await shuffled({}, '--parallel', '--jobs', '2');
    expect(said).to.have.length(1);
    const seed = { FREDASTAIRE_SEED: /\d+/.exec(said[0])[0] };
    expect((await shuffled(seed)).orders).to.deep.equal(orders);
    const part = await shuffled({ ...seed, FREDASTAIRE_TAGS: 'not @keep3' });
    expect(part.orders.i).to.equal(orders.i.replace('3', ''));
  });
});
