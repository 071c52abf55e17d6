import { expect } from 'chai';
import { compilers, copyOf, TSCONFIG } from '../support/project';

describe('the types of steps for real systems', () => {
  for (const { version, check } of compilers) {
    it(`infer captures and data through eventually on TypeScript ${version}`, async () => {
      const project = copyOf('test/types/projects/systems').write({ 'tsconfig.json': TSCONFIG });
      expect(await check(project)).to.include({ out: '', code: 0 });
    });
  }
});
