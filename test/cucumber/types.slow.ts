import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import { compilers, host, Project } from '../support/project';

const steps = fs.readFileSync(path.join(__dirname, 'typed/steps.ts'), 'utf8');

describe('the types of fredastaire/cucumber', () => {
  for (const { version, check } of compilers) {
    it(`take a project that compiled before its import changed, under TypeScript ${version}`, async () => {
      const compilerOptions = {
        module: 'node16',
        target: 'es2022',
        strict: true,
        noEmit: true,
        skipLibCheck: true,
        types: ['node'],
      };
      const project = new Project({
        'tsconfig.json': JSON.stringify({ compilerOptions }),
        'a.cts': steps,
        'b.mts': steps,
      });
      if (fs.existsSync(path.join(host.modules, '@cucumber/cucumber'))) {
        project.write({ 'before.cts': steps.replace('fredastaire/cucumber', '@cucumber/cucumber') });
      }
      expect(await check(project)).to.include({ out: '', code: 0 });
    });
  }
});
