// `BeforeAll` and `AfterAll`.
import { joinErrors } from '../../../steps/failures/join';
import { Scope } from '../../../steps/running/scope';
import { holdSignals, receivedSignal, releaseSignals } from '../../../steps/running/signals';
import { runtime } from '../runtime';
import { support, type Hook } from '../support';
import { performHook, titleOf } from './hook-calls';
import { ScenarioPart } from './outcome';
import { PartCall, type CallContext } from './part-call';
import { forgetRunParameters, runParameters } from './worlds';

/** The time from the first `BeforeAll` of a process to its last `AfterAll`. */
export class Span {
  /** What a `BeforeAll` failed with. As in cucumber-js, no scenario runs after that. */
  private failure: Error | undefined = undefined;

  /**
   * @param scope takes the cleanups of the hooks
   * @param applies tells the hooks that run in this process
   */
  constructor(
    private readonly scope: Scope,
    private readonly applies: (hook: Hook) => boolean = () => true,
  ) {}

  async begin(context: Omit<CallContext, 'scope'>): Promise<Error | undefined> {
    forgetRunParameters();
    const { After, AfterStep, AfterAll } = support();
    if (After.length + AfterStep.length + AfterAll.length > 0) holdSignals(this);
    this.failure = await this.runHooks('BeforeAll', context);
    if (!this.failure) runtime().listener?.scenariosBegin();
    // An interrupt has not shown that anything is wrong, and what has been set up must still be undone.
    if (!receivedSignal()) return this.failure;
    const { failure } = this;
    this.failure = undefined;
    return failure;
  }

  get earlierFailure(): Error | undefined {
    return this.failure;
  }

  async end(context: Omit<CallContext, 'scope'>): Promise<Error | undefined> {
    const { listener, runsEveryRunHook } = runtime();
    if (!this.failure) listener?.scenariosEnd();
    const error = this.failure && !runsEveryRunHook ? undefined : await this.runHooks('AfterAll', context);
    releaseSignals(this);
    return error;
  }

  private async runHooks(
    kind: 'BeforeAll' | 'AfterAll',
    context: Omit<CallContext, 'scope'>,
  ): Promise<Error | undefined> {
    const isBefore = kind === 'BeforeAll';
    const { listener, runsEveryRunHook, sharesRunContext } = runtime();
    const sharedContext = sharesRunContext ? { parameters: runParameters() } : undefined;
    const errors: Error[] = [];
    for (const hook of support()[kind].filter(this.applies)) {
      if (isBefore && receivedSignal()) break;
      const state = sharedContext ?? { parameters: runParameters() };
      // Being closed, it hands cleanups on to the scope around it.
      const scope = Object.assign(new Scope(state, this.scope), { closed: true });
      const part = new ScenarioPart(isBefore ? 'before' : 'after', titleOf(hook), hook.site);
      const call = new PartCall({ ...context, scope }, isBefore ? 'beforeAll' : 'afterAll', part);
      const finished = listener?.runHookStarted(hook);
      const { error, result } = await performHook(call, hook);
      finished?.(result);
      if (error) errors.push(error);
      if (error && !runsEveryRunHook) break;
    }
    return joinErrors(errors);
  }
}
