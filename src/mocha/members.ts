// The private members of Mocha that this folder uses. A release that lacks one must stop with a clear message,
// since it could otherwise give a wrong result.
import { codedError } from '../../steps/errors';
import type { MochaModule } from './host';

const checked = new WeakSet<MochaModule>();

export function checkMembers(host: MochaModule, root: Mocha.Suite): void {
  if (checked.has(host)) return;
  const test = new host.Test('', () => {});
  const runner = new host.Runner(new host.Suite(''));
  requireMembers('Suite', root, ['getHooks', 'hasOnly', '_onlyTests', '_onlySuites']);
  requireMembers('Test', test, [
    'retriedTest',
    'serialize',
    'timedOut',
    '_timeoutError',
    'pending',
    '__mocha_id__',
  ]);
  requireMembers('Runner', runner, [
    'runSuite',
    'runTests',
    'runTest',
    'hookDown',
    'hook',
    'fail',
    'uncaught',
    'unhandled',
  ]);
  // Only `run` sets this one, and a plug-in that wraps `run` must not get a test that is not the user's.
  const hasCallback = String(Reflect.get(test, 'resetTimeout')).includes('.callback(');
  requireMembers('Test', hasCallback ? { callback: true } : {}, ['callback']);
  checked.add(host);
}

/** For what exists only once a Mocha has been made, or its pool of workers. */
export function requireMembers(owner: string, object: object, names: string[]): void {
  const missing = names.filter((name) => !(name in object)).map((name) => `${owner}#${name}`);
  if (missing.length === 0) return;
  throw codedError(
    'UNSUPPORTED_MOCHA',
    `This Mocha lacks ${missing.join(' and ')}, which fredastaire needs. Use Mocha 10, 11 or 12, or update fredastaire.`,
  );
}
