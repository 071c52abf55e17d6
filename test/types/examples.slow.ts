import { expect } from 'chai';
import { compilers, copyOf } from '../support/project';

describe('the example', () => {
  for (const name of ['spacecraft', 'roll-out', 'tables', 'script', 'cucumber', 'web']) {
    it(`${name} compiles`, async () => {
      const project = copyOf(`examples/${name}`);
      expect(await compilers[0].check(project)).to.include({ out: '', code: 0 });
    });
  }
});
