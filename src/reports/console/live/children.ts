// A child process that inherits the terminal prints past our streams, so the live lines make way for it.
import { ChildProcess } from 'node:child_process';
import { syncBuiltinESMExports } from 'node:module';

type Method = (...args: unknown[]) => unknown;

// An import would give a copy of the module's exports.
const childProcess: object = process.getBuiltinModule('node:child_process');
const BLOCKING_FUNCTIONS = ['spawnSync', 'execSync', 'execFileSync'];

export class Children {
  /** How many running children can print to the terminal. */
  printing = 0;
  private readonly undo: (() => void)[] = [];

  /** @param makeWay called just before such a child starts */
  constructor(makeWay: () => void) {
    // Private to Node. Every asynchronous way to start a child ends here, however its function was imported.
    this.beforeStart(ChildProcess.prototype, 'spawn', (child) => {
      makeWay();
      this.printing++;
      (child as ChildProcess).once('close', () => this.printing--);
    });
    // These have no such method in common. Code that has already taken one out of `require()` is not seen.
    for (const name of BLOCKING_FUNCTIONS) this.beforeStart(childProcess, name, makeWay);
    syncBuiltinESMExports();
  }

  close(): void {
    for (const undo of this.undo.splice(0)) undo();
  }

  /** Calls `listener`, with the method's `this`, before each call that lets a child print to our terminal. */
  private beforeStart(owner: object, name: string, listener: (self: unknown) => void): void {
    const original = Reflect.get(owner, name) as Method;
    // A test file may have stubbed the method, and a proxy keeps the members of that stub.
    const wrapper = new Proxy(original, {
      apply(target, self: unknown, args: unknown[]): unknown {
        if (args.some(inheritsOutput)) listener(self);
        return Reflect.apply(target, self, args);
      },
    });
    if (!Reflect.set(owner, name, wrapper)) return;
    this.undo.push(() => {
      if (Reflect.get(owner, name) === wrapper) Reflect.set(owner, name, original);
    });
  }
}

function inheritsOutput(options: unknown): boolean {
  const { stdio } = Object(options) as { stdio?: unknown };
  if (!Array.isArray(stdio)) return stdio === 'inherit';
  return stdio.slice(1, 3).some((entry: unknown) => {
    const descriptor = (entry as { fd?: unknown } | null | undefined)?.fd ?? entry;
    return entry === 'inherit' || descriptor === 1 || descriptor === 2;
  });
}
