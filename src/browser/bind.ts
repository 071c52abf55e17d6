// In place of src/bind.ts.
import { codedError } from '../../steps/errors';
import { Declarations } from '../declare/interface';
import { checkMembers } from '../mocha/members';
import { aroundRun } from '../mocha/run';
import { useRunner } from '../run/runner';
import { LoadErrors } from './load-errors';
import { PageRun } from './page-run';
import { page } from './platform/page';
import { readSettings } from './substitutes/settings';

const bound = new WeakSet<Mocha.Suite>();

/** Makes a root suite speak fredastaire. Each test file of a page may ask for that. */
export function bindInterface(root: Mocha.Suite): void {
  if (bound.has(root)) return;
  const host = page.Mocha;
  if (!host) {
    throw codedError('NO_INTERFACE', 'This page has no global Mocha. Load mocha.js before fredastaire.');
  }
  // From here on, a throw also fails the run of a page that goes on to start one.
  const loadErrors = new LoadErrors();
  const declarations = new Declarations(host, root);
  aroundRun(host, root, (mocha, proceed, callback) => {
    const run = new PageRun(loadErrors, (runner) => declarations.followRunner(runner));
    useRunner(host, mocha, run);
    return proceed((failures) => {
      run.finish();
      callback?.(failures);
    });
  });
  checkMembers(host, root);
  readSettings();
  bound.add(root);
  host.interfaces.bdd(root);
  root.on('pre-require', (context) => declarations.beginFile(context, undefined));
}

/** Lets `mocha.setup('fredastaire')` find the interface. A page without Mocha can still use scripts and shapes. */
export function registerInterface(): void {
  if (page.Mocha) Object.assign(page.Mocha.interfaces, { fredastaire: bindInterface });
}
