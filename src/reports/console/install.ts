import { resolve } from 'node:path';
import { shared } from '../../../steps/shared';
import { showPath } from '../../../steps/site';
import { reporterOf, setReporter, type MochaModule } from '../../mocha/host';
import { onRun } from '../../run/observers';
import { isTerminal, linksOf } from './links';
import { createReporter } from './steps-reporter';

const installed = shared('reporter', () => ({
  /** The root suites of this interface. The spec reporter of any other stays as it was. */
  roots: new WeakSet<Mocha.Suite>(),
  hosts: new WeakSet<MochaModule>(),
}));

/**
 * Makes Mocha's default reporter show steps. Mocha looks the reporter up just after it has bound the interface,
 * in the main process of a parallel run too. The result is for a Mocha that had looked it up before.
 */
export function installReporter(host: MochaModule, root: Mocha.Suite): (mocha: Mocha) => void {
  const reporters = host.reporters as { spec: unknown; Spec: unknown };
  installed.roots.add(root);
  if (!installed.hosts.has(host)) {
    installed.hosts.add(host);
    reporters.spec = createReporter(host, (runner) => installed.roots.has(runner.suite));
  }
  const links = linksOf(root);
  // Observing steps has a cost, which only the live lines are worth.
  if (isTerminal()) {
    onRun(root, (run) => run.observe({ stepStarted: (frame) => links.onStep?.(frame) }));
  }
  return (mocha) => {
    if (reporterOf(mocha) === reporters.Spec) setReporter(mocha, reporters.spec);
  };
}

/** Has our reporter end each run of a root suite with the paths of these reports. */
export function announceReports(
  root: Mocha.Suite,
  { value, folder }: { value: string[]; folder: string },
): void {
  linksOf(root).reports = [...new Set(value.map((path) => showPath(resolve(folder, path))))];
}
