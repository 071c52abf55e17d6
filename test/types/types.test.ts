import path from 'node:path';
import { expect } from 'chai';
import ts from 'typescript';
import { compilers } from '../support/project';
import { options, projectOf } from './support';

describe('the types', () => {
  for (const { version, check } of compilers) {
    it(`check steps, data and the world on TypeScript ${version}`, async () => {
      expect(await check(projectOf('typed', true))).to.include({ out: '', code: 0 });
    });
  }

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
