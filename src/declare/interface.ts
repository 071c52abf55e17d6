import type { MochaModule } from '../mocha/host';
import { addScenarioHooks } from '../run/extra-hooks';
import { suiteMark } from '../run/marks';
import { addMembersOfIt, installFunctions } from './functions';
import { active, SuiteBuilder } from './suite-builder';
import { checkLoadedFiles } from './suite-mistakes';

/** The part of the interface that is the same on Node and in a browser: the functions that declare a root's tests. */
export class Declarations {
  readonly builder: SuiteBuilder;
  /** A test may itself run Mocha, and must find its own interface again afterwards. */
  private outer: SuiteBuilder | undefined = undefined;

  constructor(
    private readonly host: MochaModule,
    private readonly root: Mocha.Suite,
  ) {
    this.builder = new SuiteBuilder(host, root);
  }

  /** Call it before each file loads, once Mocha has set the BDD functions. */
  beginFile(context: Mocha.MochaGlobals, file: string | undefined): void {
    this.builder.file = file;
    this.activate();
    installFunctions(this.builder, context);
    suiteMark(this.root).afterThus = false;
  }

  /** Call it as the files begin to load. A plug-in such as WebdriverIO wraps `it` for each file, and drops our members. */
  outlastPlugIns(): void {
    this.root.off('pre-require', restoreMembersOfIt).on('pre-require', restoreMembersOfIt);
  }

  /** Call it before a runner starts. While that runs, no step can be declared. */
  followRunner(runner: Mocha.Runner): void {
    // Before the plan's listener, which takes tests out of the tree.
    runner.prependOnceListener('start', () => {
      checkLoadedFiles(this.root);
      addScenarioHooks(this.host, this.root);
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

function restoreMembersOfIt(context: Mocha.MochaGlobals): void {
  if (!context.it.each) addMembersOfIt(context);
}
