import { bindBdd, findMocha, onRunner, optionsOf } from '../mocha/host';
import { installReporter } from '../reporter/install';
import { active, Declarer } from './declarer';
import { installFunctions } from './functions';
import { suiteMark } from './marks';
import { Session } from './session';

/** Makes a root suite speak fredastaire. Mocha calls this once for each root: per file in a worker, per run in a watch. */
export function bindInterface(root: Mocha.Suite): void {
  const host = findMocha(root);
  const declarer = new Declarer(root);
  const adoptReporter = installReporter(host, root);
  // A test may itself run Mocha, and must find its own interface again afterwards.
  let outer: Declarer | undefined;
  const activate = (): void => {
    if (active.declarer === declarer) return;
    outer = active.declarer?.running ? active.declarer : undefined;
    active.declarer = declarer;
  };

  bindBdd(host, root);
  root.once('pre-require', (_context, _file, mocha: Mocha) => {
    adoptReporter(mocha);
    const options = optionsOf(mocha);
    if (options.watch && !options.isWorker)
      (require('./watch') as typeof import('./watch')).reloadSteps(mocha, root);
  });
  root.on('pre-require', (context) => {
    activate();
    installFunctions(declarer, context);
    suiteMark(root).afterThus = false;
  });

  onRunner(host, root, (runner) => {
    new Session(host, runner).attach();
    runner.once('start', () => {
      activate();
      declarer.running = true;
    });
    // Before Mocha's own listener, which may start the next run.
    runner.prependOnceListener('end', () => {
      declarer.running = false;
      active.declarer = outer;
    });
  });
}
