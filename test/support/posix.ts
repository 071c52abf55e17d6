// For tests that need signals, process groups or `sh`. Windows skips them, and test/windows has its own.
const isPosix = process.platform !== 'win32';

export function itOnPosix(title: string, test: Mocha.Func | Mocha.AsyncFunc) {
  return (isPosix ? it : it.skip)(title, test);
}

export function describeOnPosix(title: string, suite: (this: Mocha.Suite) => void) {
  return (isPosix ? describe : describe.skip)(title, suite);
}
