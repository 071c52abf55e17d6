import path from 'node:path';
import { expect } from 'chai';
import ts from 'typescript';
import { compilers, copyOf, host } from '../support/project';

// No `types` are named: importing the package must be enough to declare the globals, Mocha's too.
const options = { module: 'node20', strict: true, noEmit: true, types: [], lib: ['esnext', 'dom'] };
const projectOf = (name: string, skipLibCheck: boolean) =>
  copyOf(`test/types/projects/${name}`).write({
    'tsconfig.json': JSON.stringify({ compilerOptions: { ...options, skipLibCheck } }),
  });

describe('the types', () => {
  for (const { version, check } of compilers) {
    it(`check steps, data and the world on TypeScript ${version}`, async () => {
      expect(await check(projectOf('typed', true))).to.include({ out: '', code: 0 });
    });

    it(`allow anything while nothing is declared, and are sound themselves, on TypeScript ${version}`, async () => {
      expect(await check(projectOf('untyped', false))).to.include({ out: '', code: 0 });
    });
  }

  it('cost a project without skipLibCheck under 100,000 instantiations', async () => {
    const compiler = path.join(host.modules, 'typescript/bin/tsc');
    const { stdout, code } = await projectOf('untyped', false).node([compiler, '--extendedDiagnostics']);
    expect(code, stdout).to.equal(0);
    expect(Number(/^Instantiations:\s+(\d+)$/m.exec(stdout)[1])).to.be.within(1, 100_000);
  });

  it('let the editor complete step names', () => {
    const { dir } = projectOf('typed', true).write({ 'edit.ts': "given('a u');" });
    const config = ts.parseJsonConfigFileContent({ compilerOptions: options }, ts.sys, dir);
    const service = ts.createLanguageService({
      ...ts.sys,
      useCaseSensitiveFileNames: () => true,
      getCompilationSettings: () => config.options,
      getScriptFileNames: () => config.fileNames,
      getScriptVersion: () => '1',
      getScriptSnapshot: (file) => ts.ScriptSnapshot.fromString(ts.sys.readFile(file) ?? ''),
      getDefaultLibFileName: ts.getDefaultLibFilePath,
    });
    const { entries } = service.getCompletionsAtPosition(path.join(dir, 'edit.ts'), 10, {});
    expect(entries.map((entry) => entry.name)).to.include.members(['a user', 'I have {int} cukes']);
  });
});
