import { expect } from 'chai';
import { webExample } from '../support/examples';
import { compilers, copyOf } from '../support/project';

describe('the example', () => {
  for (const name of ['spacecraft', 'roll-out', 'tables', 'script', 'cucumber', 'web']) {
    it(`${name} compiles`, async () => {
      const project = name === 'web' ? webExample() : copyOf(`examples/${name}`);
      expect(await compilers[0].check(project)).to.include({ out: '', code: 0 });
    });
  }
});
