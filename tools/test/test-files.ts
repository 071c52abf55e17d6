import fs from 'node:fs';
import path from 'node:path';

export const repository = path.resolve(__dirname, '../..');

const TESTS = path.join(repository, 'test');
const PROJECT = path.join(TESTS, 'support/project.ts');

/** The test files with one ending, by their paths in the repository. */
function testFiles(ending: '.test.ts' | '.slow.ts'): string[] {
  const names = fs.readdirSync(TESTS, { recursive: true, encoding: 'utf8' });
  return names
    .filter((name) => name.endsWith(ending))
    .map((name) => `test/${name.replaceAll(path.sep, '/')}`)
    .sort();
}

/** Whether a file imports test/support/project.ts, itself or through the tests' other files. */
function spawnsProjects(testFile: string): boolean {
  const reached = new Set([path.join(repository, testFile)]);
  for (const file of reached) {
    for (const [, name = ''] of fs.readFileSync(file, 'utf8').matchAll(/ from '(\.[^']*)';$/gm)) {
      const target = path.resolve(path.dirname(file), name);
      const found = [`${target}.ts`, path.join(target, 'index.ts')].find((each) => fs.existsSync(each));
      if (found?.startsWith(TESTS)) reached.add(found);
    }
  }
  return reached.has(PROJECT);
}

/** The tests that start no project. */
export function unitTests(): string[] {
  return testFiles('.test.ts').filter((file) => !spawnsProjects(file));
}

/** The runs of whole projects that take too long for `npm test`. */
export function slowTests(): string[] {
  return testFiles('.slow.ts');
}

/** The tests whose result may depend on the Mocha and the Node of their projects. */
export function integrationTests(): string[] {
  return [...testFiles('.slow.ts'), ...testFiles('.test.ts')].filter(
    (file) => spawnsProjects(file) && !/^test\/(tools|types)\//.test(file),
  );
}
