import type { MochaModule } from './host';

type Run = (this: Mocha, ...args: unknown[]) => Mocha.Runner;
type Around = (mocha: Mocha, proceed: () => Mocha.Runner) => Mocha.Runner | undefined;

const arounds = new WeakMap<Mocha.Suite, Around>();
const wrapped = new WeakSet<MochaModule>();

/**
 * Has `around` called in place of `Mocha#run` for a root suite. The main process of a parallel run loads no
 * file, so this is the only point at which an interface meets its Mocha there.
 */
export function aroundRun(host: MochaModule, root: Mocha.Suite, around: Around): void {
  arounds.set(root, around);
  if (wrapped.has(host)) return;
  wrapped.add(host);
  const prototype = host.prototype as unknown as { run: Run };
  const { run } = prototype;
  prototype.run = function (...args) {
    const proceed = (): Mocha.Runner => run.apply(this, args);
    return arounds.has(this.suite) ? arounds.get(this.suite)!(this, proceed)! : proceed();
  };
}

/** Whether this Mocha hands its files to workers. With `--jobs 1` it does not, whatever `--parallel` says. */
export function usesWorkers(mocha: Mocha): boolean {
  // Private: the public answer is on the runner, which is made after the files are handed over.
  return (
    mocha as unknown as { _runnerClass: { prototype: { isParallelMode(): boolean } } }
  )._runnerClass.prototype.isParallelMode();
}

/** Stops a worker from failing a file in which nothing was selected. Only the main process sees the whole run. */
export function allowZero(runner: Mocha.Runner): void {
  // Private: the runner has its own copy of the option.
  (runner as unknown as { _opts: { failZero?: boolean } })._opts.failZero = false;
}

/** Whether the process is Mocha's own command, and not a program that uses Mocha. */
export function isMochaCommand(): boolean {
  return /[\\/](_?mocha(\.js)?|lib[\\/]cli[\\/]cli\.js)$/.test(process.argv[1] ?? '');
}
