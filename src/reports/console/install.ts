import { resolve } from 'node:path';
import { ambientFrame } from '../../../steps/running/context';
import { shared } from '../../../steps/shared';
import { showPath } from '../../../steps/site';
import { reporterOf, setReporter, type MochaModule } from '../../mocha/host';
import { onRun } from '../../run/observers';
import { gitHubWorkspace, keepSites, withOurAnnotations } from './annotations';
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
  const reporters = host.reporters as {
    spec: unknown;
    Spec: unknown;
    'github-actions'?: typeof Mocha.reporters.Base;
  };
  installed.roots.add(root);
  if (!installed.hosts.has(host)) {
    installed.hosts.add(host);
    const applies = (runner: Mocha.Runner): boolean => installed.roots.has(runner.suite);
    reporters.spec = createReporter(host, applies);
    const forGitHub = reporters['github-actions'];
    if (forGitHub) reporters['github-actions'] = withOurAnnotations(host.reporters.Base, forGitHub, applies);
  }
  const links = linksOf(root);
  // The failures of a run that a test starts may be just what that test expects.
  if (process.env.GITHUB_ACTIONS === 'true' && !ambientFrame()?.running) {
    links.workspace = gitHubWorkspace();
    keepSites(root);
  }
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
