import { resolve } from 'node:path';
import { readSource } from '../../steps/failures/source';
import { allDefinitions } from '../../steps/registry/store';
import { locate, type Site } from '../../steps/site';
import type { StepUse } from '../../steps/use';
import { suiteMark, testMark } from '../run/marks';
import { tagsOf } from '../run/tags';
import { loadedFiles } from './files';

export interface Use {
  text: string;
  site: Site;
  /** Undefined for a `step()`, which has the tags of whatever calls it. */
  tags: readonly string[] | undefined;
  /** The spec that declares it, or the file in which a `step()` stands. */
  file: string;
  /** It may be a call of someone else's `step`, so it can use a definition, but not lack one. */
  doubtful?: boolean;
}

/** The steps of a suite and of all in it, skipped ones too, once for each set of tags that they may run with. */
export function* declaredUses(suite: Mocha.Suite): Generator<Use> {
  const { steps, isolatedIn } = suiteMark(suite);
  // The set-up of an isolated suite runs for each test, with the tags of that test.
  const tests = isolatedIn && steps.length > 0 ? testsIn(suite) : [];
  for (const subject of tests.length > 0 ? tests : [suite]) yield* usesBy(subject, steps);
  for (const test of suite.tests) {
    const { step, scenario } = testMark(test) ?? {};
    yield* usesBy(test, step ? [step] : (scenario?.steps ?? []));
  }
  for (const child of suite.suites) yield* declaredUses(child);
}

/** The `step('…')` calls in the project's own files. No step runs here, so they are found in the text. */
export function* nestedUses(specs: string[]): Generator<Use> {
  const defining = allDefinitions().map(({ site }) => locate(site)?.file ?? '');
  for (const file of new Set([...defining, ...specs, ...loadedFiles()])) {
    if (!/\.[cm]?[jt]sx?$/.test(file)) continue;
    const { calls, importsUs } = readSource(file);
    for (const { text, line, method } of calls) {
      yield { text, site: { file, line }, tags: undefined, file, doubtful: method || !importsUs };
    }
  }
}

function usesBy(subject: Mocha.Suite | Mocha.Test, steps: StepUse[]): Use[] {
  const tags = tagsOf(subject);
  // The root suite belongs to no file.
  return steps.map(({ text, site }) => ({
    text,
    site,
    tags,
    file: resolve(subject.file ?? locate(site)?.file ?? ''),
  }));
}

function testsIn(suite: Mocha.Suite): Mocha.Test[] {
  return [...suite.tests, ...suite.suites.flatMap(testsIn)];
}
