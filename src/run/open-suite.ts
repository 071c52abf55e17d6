import type { Subject } from '../../steps/running/subject';
import { Scope } from '../../steps/running/scope';
import { releaserOf } from '../../steps/running/world';
import { Evidence } from './evidence';
import type { CallHost, Done, Stage } from './call';
import type { StepList } from './step-list';
import { tagsOf } from './tags';

/** What the ways of running need of the run. */
export interface StageHost extends CallHost {
  readonly runner: Mocha.Runner;
  /** Ends a `before` hook with one failure, and leaves the tests of its suite pending. */
  failSetUp(hook: Mocha.Hook, error: Error, done: Done): void;
}

/** A suite that has begun and not ended. It owns a world, which its tests share, and the cleanups of its hooks. */
export class OpenSuite implements Stage {
  readonly test = undefined;
  readonly scope: Scope;
  /** Set when its first step is reached; null if no test needs the steps. */
  steps: StepList | null | undefined = undefined;
  private readonly releaseWorld: () => void;

  constructor(
    readonly host: StageHost,
    readonly suite: Mocha.Suite,
    readonly parent: OpenSuite | undefined,
  ) {
    this.scope = new Scope(suite.ctx, parent?.scope);
    this.releaseWorld = releaserOf(suite.ctx);
  }

  subject(): Subject {
    const { suite } = this;
    return { title: suite.title, tags: tagsOf(suite), file: suite.file, attempt: 1 };
  }

  /** A suite's hooks fail one by one, so each has its own. */
  evidence(): Evidence {
    return new Evidence(this.suite.title);
  }

  end(): void {
    if (this.parent && !this.scope.pinned) this.releaseWorld();
  }
}
