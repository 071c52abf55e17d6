import { relative, resolve, sep } from 'node:path';
import { workingDirectory } from '../../steps/platform';

export type TestFilter = (test: Mocha.Test) => boolean;

export function testsIn(suite: Mocha.Suite): Mocha.Test[] {
  const tests: Mocha.Test[] = [];
  suite.eachTest((test) => tests.push(test));
  return tests;
}

/** Drops the other tests, as `--grep` would. */
export function keepTests(suite: Mocha.Suite, keeps: TestFilter): void {
  suite.tests = suite.tests.filter(keeps);
  for (const child of suite.suites) keepTests(child, keeps);
}

export function absolutePath(file: string): string {
  return resolve(workingDirectory(), file);
}

/** A file's name as it is on every machine. */
export function portablePath(file: string): string {
  return relative(workingDirectory(), absolutePath(file)).replaceAll(sep, '/').normalize();
}

/** The tests of each of some files. */
export function testsByFile(root: Mocha.Suite, files: Set<string>): Map<string, Mocha.Test[]> {
  const byFile = new Map([...files].map((file) => [file, [] as Mocha.Test[]]));
  root.eachTest((test) => byFile.get(test.file ?? '')?.push(test));
  return byFile;
}
