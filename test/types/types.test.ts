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

  it('say what to do about a check that may return undefined', async () => {
    const wrong =
      "import { eventually } from 'fredastaire';\neventually(() => [1].at(0));\nthus('it finds');";
    const { out } = await compilers[0].check(projectOf('typed', true).write({ 'wrong.ts': wrong }));
    expect(out.match(/^wrong\.ts\(\d(?=.*\n.*which passes\. Return a boolean)/gm), out).to.deep.equal([
      'wrong.ts(2',
      'wrong.ts(3',
    ]);
  });

  for (const keyword of ['when', 'thus']) {
    it(`let the editor complete step names in ${keyword}`, () => {
      const { dir } = projectOf('typed', true).write({ 'edit.ts': `${keyword}('a u');` });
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
      const { entries } = service.getCompletionsAtPosition(path.join(dir, 'edit.ts'), 9, {});
      expect(entries.map((entry) => entry.name)).to.include.members(['a user', 'I have {int} cukes']);
    });
  }
});
