// `BeforeAll` and `AfterAll` where Mocha runs no root hook for them.
import { explainTask } from '../../../steps/failures/failure';
import { Scope } from '../../../steps/running/scope';
import { beginWork, holdSignals, releaseSignals } from '../../../steps/running/signals';
import { closeScope } from '../../../steps/running/tasks';
import { shared } from '../../../steps/shared';
import type { MochaModule } from '../../mocha/host';
import { untimedHooks } from '../../mocha/light-hook';
import { beforeWorkerEnds } from '../../mocha/worker-end';
import { plannedRunOf } from '../../plan/planned-run';
import type { CallHost, Stage } from '../../run/call';
import { Evidence } from '../../run/evidence';
import type { Observer } from '../../run/observers';
import type { Hook } from '../support';
import type { Venue } from './part-call';
import { failOnRejections } from './rejections';
import { Span } from './run-hooks';
/** A span that no runner follows. Each method resolves to the failures, which the caller must report. */
class SpanOutsideMocha {
  readonly span: Span;
  private readonly scope = new Scope({});
  private readonly errors: Error[] = [];
  private readonly venue: Omit<Venue, 'scope'>;
  constructor(mocha: MochaModule, fullTrace: boolean, applies?: (hook: Hook) => boolean) {
    this.span = new Span(this.scope, applies);
    const host: CallHost = {
      fullTrace,
      stepObserver: undefined,
      started() {},
      ended: (_call, error, done) => done(error),
      attached() {},
      reportBeside: (_what, error) => this.errors.push(error),
    };
    const stage: Stage = {
      host,
      test: undefined,
      subject: () => ({ title: '', tags: [], file: undefined, attempt: 1 }),
      evidence: () => new Evidence(''),
    };
    const runner = new mocha.Runner(new mocha.Suite('', new mocha.Context()));
    const newRunnable = untimedHooks(mocha);
    this.venue = { stage, newRunnable: () => newRunnable(runner) };
  }
  async begin(): Promise<Error[]> {
    return this.takeErrors(await this.span.begin(this.venue));
  }
  async end(): Promise<Error[]> {
    holdSignals(this);
    const errors = this.takeErrors(await this.span.end(this.venue));
    const cleanups = (await closeScope(this.scope)).map((failure) => explainTask(failure));
    releaseSignals(this);
    return [...errors, ...cleanups];
  }
  private takeErrors(own: Error | undefined): Error[] {
    return [...this.errors.splice(0), ...(own ? [own] : [])];
  }
}
/**
 * Runs some of the hooks as Mocha's global setup and teardown. The result must follow that run: it reports their
 * failures, and keeps the scenarios from running after a `BeforeAll` has failed.
 */
export function hooksAroundRun(host: MochaModule, mocha: Mocha, applies?: (hook: Hook) => boolean): Observer {
  const { fullTrace = false, dryRun, globalSetup = [], globalTeardown = [] } = mocha.options as GlobalOptions;
  if (dryRun) return {};
  const span = new SpanOutsideMocha(host, fullTrace, applies);
  const errors: Error[] = [];
  mocha.globalSetup([...globalSetup, async () => void errors.push(...(await span.begin()))] as never);
  mocha.globalTeardown([async () => void errors.push(...(await span.end())), ...globalTeardown] as never);
  return {
    start(runner) {
      if (errors.length > 0) plannedRunOf(runner.suite)?.onSelected.push(() => runner.abort());
    },
    problem: () => errors.map(({ stack }) => stack).join('\n') || undefined,
  };
}
type GlobalOptions = Mocha.MochaOptions & { globalSetup?: unknown[]; globalTeardown?: unknown[] };
const worker = shared('worker span', () => ({ span: undefined as Span | undefined }));
/** A worker of Mocha's --parallel makes a run of each file. The first begins the span, which ends with the process. */
export async function joinWorkerSpan(
  mocha: MochaModule,
  venue: Omit<Venue, 'scope'>,
): Promise<Error | undefined> {
  if (worker.span) return worker.span.earlierFailure;
  const outside = new SpanOutsideMocha(mocha, venue.stage.host.fullTrace);
  worker.span = outside.span;
  // With no work under way, a signal would end the process between two files, or in a slow `AfterAll`.
  beginWork({ interrupt() {} });
  beforeWorkerEnds('"after all" hook: AfterAll', () => {
    holdSignals(worker);
    failOnRejections(true);
    return outside.end();
  });
  return outside.span.begin(venue);
}
