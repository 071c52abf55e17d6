import { groupBy } from '../text/group-by';
import type { AttachmentRecord, StepRecord, SuiteRecord, TestRecord } from './types';

/** A test, with the suites around it from the outermost in. The root is not among them. */
export interface PlacedTest {
  test: TestRecord;
  suites: SuiteRecord[];
}

export function emptySuite(title = ''): SuiteRecord {
  return { title, before: [], after: [], tests: [], suites: [] };
}

/** In the order in which Mocha runs them. */
export function allTests(root: SuiteRecord): PlacedTest[] {
  const found: PlacedTest[] = [];
  const visit = (suite: SuiteRecord, suites: SuiteRecord[]): void => {
    for (const test of suite.tests) found.push({ test, suites });
    for (const child of suite.suites) visit(child, [...suites, child]);
  };
  visit(root, []);
  return found;
}

/** Undefined in a run without projects. */
export function projectOfTest({ suites: [outermost] }: PlacedTest): string | undefined {
  return outermost?.isProject ? outermost.title : undefined;
}

/** Such as `Checkout › with a coupon › takes 10% off`. */
export function titlePath({ test, suites }: PlacedTest): string {
  return [...suites, test].map(({ title }) => title).join(' › ');
}

/** Visits these steps and all inside them, each before its children. */
export function visitSteps(steps: StepRecord[], visit: (step: StepRecord) => void): void {
  for (const step of steps) {
    visit(step);
    if (step.steps) visitSteps(step.steps, visit);
  }
}

export function visitAllSteps(suite: SuiteRecord, visit: (step: StepRecord) => void): void {
  visitSteps(suite.before, visit);
  for (const test of suite.tests) {
    for (const attempt of test.attempts) visitSteps(attempt.steps, visit);
  }
  for (const child of suite.suites) visitAllSteps(child, visit);
  visitSteps(suite.after, visit);
}

export function attachmentsIn(steps: StepRecord[]): AttachmentRecord[] {
  const found: AttachmentRecord[] = [];
  visitSteps(steps, (step) => found.push(...(step.attachments ?? [])));
  return found;
}

/** What these steps printed, in their order. */
export function outputIn(steps: StepRecord[]): string {
  return steps.map(({ output = '' }) => output).join('');
}

export function allAttachments(root: SuiteRecord): AttachmentRecord[] {
  const found: AttachmentRecord[] = [];
  visitAllSteps(root, (step) => step.attachments && found.push(...step.attachments));
  return found;
}

/** The first item for each key. */
export function distinct<Item>(items: Item[], keyOf: (item: Item) => string): Item[] {
  return [...groupBy(items, keyOf).values()].flatMap((group) => group.slice(0, 1));
}
