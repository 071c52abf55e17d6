import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import ts from 'typescript';
import { expectToRun, filesOf, pages, projectOf } from './support/manual';

const { CHROMIUM_PATH = '/usr/bin/chromium' } = process.env;

// Pages declare different steps, so each is a program of its own. They share the libraries that have been parsed.
const parsed = new Map<string, ts.SourceFile>();

function compilerErrors(folder: string) {
  const config = JSON.parse(fs.readFileSync(path.join(folder, 'tsconfig.json'), 'utf8'));
  const { fileNames, options, errors } = ts.parseJsonConfigFileContent(config, ts.sys, folder);
  const host = ts.createCompilerHost(options);
  const parse = host.getSourceFile;
  host.getCurrentDirectory = () => folder;
  host.getSourceFile = (name, ...rest) => {
    if (!parsed.has(name)) parsed.set(name, parse(name, ...rest));
    return parsed.get(name);
  };
  const program = ts.createProgram(fileNames, options, host);
  return ts.formatDiagnostics([...errors, ...ts.getPreEmitDiagnostics(program)], host);
}

describe('the manual', () => {
  after(() => parsed.clear());

  // browser/page.system.ts runs the page on browsers.
  for (const page of pages.filter((each) => each !== 'docs/browser.md' && filesOf(each).length > 0)) {
    it(`${page} runs`, () => expectToRun(page, { CHROMIUM_PATH }));

    if (filesOf(page).some(({ name }) => name.endsWith('.ts'))) {
      it(`${page} compiles`, () => expect(compilerErrors(projectOf(page).dir)).to.equal(''));
    }
  }

  it('would notice an example that does not compile', () => {
    const project = projectOf('docs/typescript.md').write({ 'test/typo.spec.ts': "given('a usr');" });
    expect(compilerErrors(project.dir)).to.match(/^test\/typo\.spec\.ts\(1,7\): error/);
  });
});
