import type { StepUse } from '../../../steps/use';
import { declaredTest, type Runnable } from '../../mocha/runnable';
import type { Attempt } from '../attempt';
import type { Call, Done } from '../call';
import type { OpenSuite } from '../open-suite';

/**
 * How one kind of hook or test runs. It is put on each as that is declared. It has Mocha run the call, or ends it
 * without, and `done` gets the failure for Mocha to report.
 */
export interface Way<Stage extends OpenSuite | Attempt> {
  /** For the hook of a step. */
  readonly use?: StepUse;
  run(call: Call, stage: Stage, done: Done): void;
}

// Under a symbol, which reporters do not copy and which costs less than a WeakMap.
const WAY = Symbol.for('fredastaire.way');

type WithWay = { [WAY]?: Way<OpenSuite | Attempt> };

/** A `before` hook takes a way of a suite, and a `beforeEach` hook or a test, that of an attempt. */
export function setWay(runnable: Runnable, way: Way<OpenSuite> | Way<Attempt>): void {
  (runnable as WithWay)[WAY] = way;
}

/** Undefined for a hook or test with the user's own function. */
export function wayOf(runnable: Runnable): Way<OpenSuite | Attempt> | undefined {
  return ((runnable.type === 'test' ? declaredTest(runnable) : runnable) as WithWay)[WAY];
}
