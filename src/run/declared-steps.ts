// Which steps belong to which suite or test.
import type { Frame, RootFrame } from '../../steps/running/frame';
import type { StepUse } from '../../steps/use';
import type { Addressed } from './addresses';
import { Attempt, OpenSuite } from './attempt';
import { Call } from './call';
import { suiteMark, testMark } from './marks';

/** The setup steps of a suite, the steps of a scenario, or the step of a `thus`. */
export function ownStepsOf(item: Addressed): StepUse[] {
  if (!('type' in item)) return suiteMark(item).steps;
  const { scenario, step } = testMark(item) ?? {};
  return scenario?.steps ?? (step ? [step] : []);
}

/** What some code is a part of. Undefined in a global setup, and in the main process of workers. */
export function partOfRun(frame: Frame): Attempt | OpenSuite | undefined {
  let root: RootFrame | undefined = frame.root;
  while (root && !(root instanceof Call)) root = root.owner;
  const part = root?.partOf;
  return part instanceof Attempt || part instanceof OpenSuite ? part : undefined;
}

/** The test or suite that some code runs for. */
export function ownerOf(frame: Frame): Addressed | undefined {
  const part = partOfRun(frame);
  return part instanceof Attempt ? part.test : part?.suite;
}
