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
import type { CallHost, CallOwner } from '../../run/call';
import { Evidence } from '../../run/evidence';
import type { RunContext } from '../../run/observers';
import type { Hook } from '../support';
import type { CallContext } from './part-call';
import { failOnRejections } from './rejections';
import { Span } from './run-hooks';
/** A span that no runner follows. Each method resolves to the failures, which the caller must report. */
class SpanOutsideMocha {
  readonly span: Span;
  private readonly scope = new Scope({});
  private readonly errors: Error[] = [];
  private readonly context: Omit<CallContext, 'scope'>;
  constructor(mocha: MochaModule, fullTrace: boolean, applies?: (hook: Hook) => boolean) {
    this.span = new Span(this.scope, applies);
    const runner: CallHost = {
      fullTrace,
      stepObserver: undefined,
      launch: (hook, done) => hook.run(done),
      callStarted() {},
      callEnded() {},
      *runFailureHandlers() {},
      attached() {},
      reportBeside: (_what, error) => this.errors.push(error),
    };
    const owner: CallOwner = {
      runner,
      test: undefined,
      subject: () => ({ title: '', tags: [], file: undefined, attempt: 1 }),
      evidence: () => new Evidence(''),
    };
    const suite = new mocha.Suite('', new mocha.Context());
    const newHook = untimedHooks(mocha);
    this.context = { owner, newHook: (fn) => newHook(suite, fn) };
  }

  async begin(): Promise<Error[]> {
    return this.takeErrors(await this.span.begin(this.context));
  }
  async end(): Promise<Error[]> {
    holdSignals(this);
    const errors = this.takeErrors(await this.span.end(this.context));
    const cleanups = (await closeScope(this.scope)).map((failure) => explainTask(failure));
    releaseSignals(this);
    return [...errors, ...cleanups];
  }
  private takeErrors(own: Error | undefined): Error[] {
    return [...this.errors.splice(0), ...(own ? [own] : [])];
  }
}
/** Runs some of the hooks as Mocha's global setup and teardown. No scenario runs after a `BeforeAll` has failed. */
export function runHooksAround(host: MochaModule, run: RunContext, applies?: (hook: Hook) => boolean): void {
  const { mocha } = run;
  if (!mocha) return;
  const { fullTrace = false, dryRun, globalSetup = [], globalTeardown = [] } = mocha.options as GlobalOptions;
  if (dryRun) return;
  const span = new SpanOutsideMocha(host, fullTrace, applies);
  const errors: Error[] = [];
  mocha.globalSetup([...globalSetup, async () => void errors.push(...(await span.begin()))] as never);
  mocha.globalTeardown([async () => void errors.push(...(await span.end())), ...globalTeardown] as never);
  run.observe({
    start(runner) {
      if (errors.length > 0) plannedRunOf(runner.suite)?.onSelected.push(() => runner.abort());
    },
  });
  run.follow({ problem: () => errors.map(({ stack }) => stack).join('\n') || undefined });
}
type GlobalOptions = Mocha.MochaOptions & { globalSetup?: unknown[]; globalTeardown?: unknown[] };
const worker = shared('worker span', () => ({ span: undefined as Span | undefined }));
/** A worker of Mocha's --parallel makes a run of each file. The first begins the span, which ends with the process. */
export async function joinWorkerSpan(
  mocha: MochaModule,
  context: Omit<CallContext, 'scope'>,
): Promise<Error | undefined> {
  if (worker.span) return worker.span.earlierFailure;
  const outside = new SpanOutsideMocha(mocha, context.owner.runner.fullTrace);
  worker.span = outside.span;
  // With no work under way, a signal would end the process between two files, or in a slow `AfterAll`.
  beginWork({ interrupt() {} });
  beforeWorkerEnds('"after all" hook: AfterAll', () => {
    holdSignals(worker);
    failOnRejections(true);
    return outside.end();
  });
  return outside.span.begin(context);
}
