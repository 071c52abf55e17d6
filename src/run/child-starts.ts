import { ChildProcess } from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';

type Method = (...args: unknown[]) => unknown;

// An import would give a copy of the module's exports.
const childProcess: object = process.getBuiltinModule('node:child_process');
const BLOCKING_FUNCTIONS = ['spawnSync', 'execSync', 'execFileSync'];

/**
 * Calls `listener` just before any code starts a child process, with the arguments of that call. A child that blocks
 * this process has no object. Returns a function that ends this.
 */
export function beforeChildStarts(listener: (args: unknown[], child?: ChildProcess) => void): () => void {
  const undo = [
    // Private to Node. Every asynchronous way to start a child ends here, however its function was imported.
    wrap(ChildProcess.prototype, 'spawn', (args, child) => listener(args, child as ChildProcess)),
    // These have no such method in common. Code that has already taken one out of `require()` is not seen.
    ...BLOCKING_FUNCTIONS.map((name) => wrap(childProcess, name, (args) => listener(args))),
  ];
  syncBuiltinESMExports();
  return () => undo.splice(0).forEach((each) => each());
}

function wrap(owner: object, name: string, before: (args: unknown[], self: unknown) => void): () => void {
  const original = Reflect.get(owner, name) as Method;
  // A test file may have stubbed the method, and a proxy keeps the members of that stub.
  const wrapper = new Proxy(original, {
    apply(target, self: unknown, args: unknown[]): unknown {
      before(args, self);
      return Reflect.apply(target, self, args);
    },
  });
  Reflect.set(owner, name, wrapper);
  return () => void (Reflect.get(owner, name) === wrapper && Reflect.set(owner, name, original));
}
