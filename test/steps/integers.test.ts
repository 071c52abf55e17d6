import { expect } from 'chai';
import { addSteps, clearSteps, defineParameterType } from 'fredastaire';
import { resolve } from '../../steps/matching/lookup';
import { takeWarnings } from '../../steps/warnings';

describe('a whole number in a step', () => {
  afterEach(clearSteps);

  it('gets a warning only where it is read as a number that is not safe', () => {
    defineParameterType({ name: 'pair', regexp: /(\w)-(\w)/, transformer: () => expect.fail('ran') });
    const names = [
      '{pair} int {int}',
      'long {long}',
      'big {biginteger}',
      'text {string} {int}',
      'float {float}',
    ];
    for (const name of names) addSteps(name, () => {});
    const warns = (text: string) => {
      resolve({ keyword: '', text, data: undefined, site: { file: 'a', line: 1 }, asserts: false });
      return takeWarnings().some(({ code }) => code === 'WARN_FREDASTAIRE_UNSAFE_INTEGER');
    };
    const [safe, unsafe] = [Number.MAX_SAFE_INTEGER, 2n ** 53n + 1n];
    const bad = [`a-b int ${unsafe}`, `a-b int -${unsafe}`, `long ${unsafe}`, `long\u00a0${unsafe}`];
    const good = [
      `a-b int ${safe}`,
      `long ${'0'.repeat(20)}`,
      `big ${unsafe}`,
      `text "${unsafe}" 1`,
      `float ${unsafe}`,
    ];
    expect([...bad, ...good].filter(warns)).to.deep.equal(bad);
  });
});
