import path from 'node:path';
import { expect } from 'chai';
import { compilers, host } from '../support/project';
import { projectOf } from './support';

describe('the types, without skipLibCheck,', () => {
  for (const { version, check } of compilers) {
    it(`allow anything while nothing is declared, and are sound themselves, on TypeScript ${version}`, async () => {
      expect(await check(projectOf('untyped', false))).to.include({ out: '', code: 0 });
    });
  }

  it('cost a project under 100,000 instantiations', async () => {
    const compiler = path.join(host.modules, 'typescript/bin/tsc');
    const { stdout, code } = await projectOf('untyped', false).node([compiler, '--extendedDiagnostics']);
    expect(code, stdout).to.equal(0);
    expect(Number(/^Instantiations:\s+(\d+)$/m.exec(stdout)[1])).to.be.within(1, 100_000);
  });
});
