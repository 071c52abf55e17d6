// A child process that inherits the terminal prints past our streams, so the live lines make way for it.
import { ChildProcess } from 'node:child_process';

interface Spawner {
  spawn: (this: unknown, options: { stdio?: unknown }) => unknown;
}

export class Children {
  /** How many running children can print to the terminal. */
  printing = 0;
  private readonly undo: (() => void)[] = [];

  /** @param makeWay called just before such a child starts */
  constructor(private readonly makeWay: () => void) {
    // Private: tests take `spawn` and `execSync` out of their module as they load, so wrapping those comes too late.
    this.wrap(ChildProcess.prototype as unknown as Spawner);
    const blocking = blockingSpawner();
    if (blocking) this.wrap(blocking);
  }

  close(): void {
    for (const undo of this.undo.splice(0)) undo();
  }

  private wrap(spawner: Spawner): void {
    const original = spawner.spawn;
    const starting = (child: unknown): void => {
      this.makeWay();
      if (!(child instanceof ChildProcess)) return;
      this.printing++;
      child.once('close', () => this.printing--);
    };
    const wrapper: Spawner['spawn'] = function (options) {
      if (inheritsOutput(options.stdio)) starting(this);
      return original.call(this, options);
    };
    if (!Reflect.set(spawner, 'spawn', wrapper)) return;
    this.undo.push(() => {
      if (spawner.spawn === wrapper) spawner.spawn = original;
    });
  }
}

/** What `spawnSync` and `execSync` end in. Undefined on a Node that hides it, or that would warn of its use. */
function blockingSpawner(): Spawner | undefined {
  const { execArgv, env } = process;
  if (
    env.NODE_PENDING_DEPRECATION ||
    `${execArgv.join()} ${env.NODE_OPTIONS}`.includes('--pending-deprecation')
  ) {
    return undefined;
  }
  try {
    return (process as unknown as { binding(name: string): Spawner }).binding('spawn_sync');
  } catch {
    return undefined;
  }
}

function inheritsOutput(stdio: unknown): boolean {
  if (!Array.isArray(stdio)) return stdio === 'inherit';
  return stdio.slice(1, 3).some((entry: unknown) => {
    const descriptor = (entry as { fd?: unknown } | null | undefined)?.fd ?? entry;
    return entry === 'inherit' || descriptor === 1 || descriptor === 2;
  });
}
