import { shared } from '../../../steps/shared';
import { replaceReporter, type MochaModule } from '../../mocha/host';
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
  return (mocha) => replaceReporter(mocha, reporters.Spec, reporters.spec);
}
