import { expect } from 'chai';
import { addSteps, clearSteps, defineParameterType } from 'fredastaire';
import { resolveAll } from '../../steps/matching/lookup';

describe('a whole number in a step', () => {
  afterEach(clearSteps);

  it('is a mistake only where it is read as a number that is not safe', () => {
    defineParameterType({ name: 'pair', regexp: /(\w)-(\w)/, transformer: () => expect.fail('ran') });
    const names = [
      '{pair} int {int}',
      'long {long}',
      'big {biginteger}',
      'text {string} {int}',
      'float {float}',
    ];
    for (const name of names) addSteps(name, () => {});
    const fails = (text: string) =>
      resolveAll([{ keyword: '', text, data: undefined, site: { file: 'a', line: 1 }, asserts: false }]).error
        ?.code === 'ERR_FREDASTAIRE_UNSAFE_INTEGER';
    const [safe, unsafe] = [Number.MAX_SAFE_INTEGER, 2n ** 53n + 1n];
    const bad = [`a-b int ${unsafe}`, `a-b int -${unsafe}`, `long ${unsafe}`, `long\u00a0${unsafe}`];
    const good = [
      `a-b int ${safe}`,
      `long ${'0'.repeat(20)}`,
      `big ${unsafe}`,
      `text "${unsafe}" 1`,
      `float ${unsafe}`,
    ];
    expect([...bad, ...good].filter(fails)).to.deep.equal(bad);
  });
});
