// Names the setting `independentSpecs` when a run of named files has waited for the other specs.
import { now, printError } from '../../steps/platform';
import type { MochaModule } from '../mocha/host';
import { aroundRun } from '../mocha/run';
import { realPath } from './paths';
import { peekAtRequest } from './request';

/** In milliseconds. */
const SLOW = 500;

export function mentionSlowLoading(host: MochaModule, root: Mocha.Suite): void {
  const times = new Map<string, number>();
  let start = 0;
  root.on('pre-require', () => (start = now()));
  root.on('post-require', (_context, file) => times.set(file, now() - start));
  aroundRun(host, root, (mocha, proceed) => {
    const named = new Set(peekAtRequest(mocha)?.named.map(({ file }) => file));
    const others = named.size > 0 ? [...times].filter(([file]) => !named.has(realPath(file))) : [];
    // The slowest has usually paid for modules that the named files need too.
    const [, ...rest] = others.map(([, time]) => time).sort((a, b) => b - a);
    const time = rest.reduce((sum, each) => sum + each, 0);
    if (time > SLOW) {
      printError(
        `Loading ${others.length} other specs took ${(time / 1000).toFixed(1)} s. If no spec relies on another, set "independentSpecs": true to leave them out.`,
      );
    }
    return proceed();
  });
}
