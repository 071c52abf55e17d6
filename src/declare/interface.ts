import type { MochaModule, RunOptions } from '../mocha/host';
import { suiteMark } from '../run/marks';
import { installFunctions } from './functions';
import { warnOfSuite } from './slips';
import { active, SuiteBuilder } from './suite-builder';

/** The part of the interface that is the same on Node and in a browser: the functions that declare a root's tests. */
export class Declarations {
  readonly builder: SuiteBuilder;
  /** A test may itself run Mocha, and must find its own interface again afterwards. */
  private outer: SuiteBuilder | undefined = undefined;

  constructor(
    host: MochaModule,
    private readonly root: Mocha.Suite,
  ) {
    this.builder = new SuiteBuilder(host, root);
  }

  /** Call it before each file loads, once Mocha has set the BDD functions. */
  beginFile(context: Mocha.MochaGlobals): void {
    this.activate();
    installFunctions(this.builder, context);
    suiteMark(this.root).afterThus = false;
  }

  /** Call it before a runner starts. While that runs, no step can be declared. */
  followRunner(runner: Mocha.Runner, options: RunOptions): void {
    // Under --delay the tests are still to come.
    if (!options.delay) warnOfSuite(this.root);
    runner.once('start', () => {
      this.activate();
      this.builder.running = true;
    });
    // Before Mocha's own listener, which may start the next run.
    runner.prependOnceListener('end', () => {
      this.builder.running = false;
      active.declarer = this.outer;
    });
  }

  private activate(): void {
    if (active.declarer === this.builder) return;
    this.outer = active.declarer?.running ? active.declarer : undefined;
    active.declarer = this.builder;
  }
}
