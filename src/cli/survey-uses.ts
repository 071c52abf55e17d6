import { resolve } from 'node:path';
import { readSource } from '../../steps/failures/source';
import { tagsIn } from '../../steps/matching/tags';
import { allDefinitions } from '../../steps/registry/store';
import { locate, type Site } from '../../steps/site';
import type { StepUse } from '../../steps/use';
import { suiteMark, testMark } from '../run/marks';
import { loadedFiles } from './survey-files';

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
export function* declaredUses(suite: Mocha.Suite, outer: readonly string[] = []): Generator<Use> {
  const tags = [...outer, ...tagsIn(suite.title)];
  const { steps, isolatedIn } = suiteMark(suite);
  // The set-up of an isolated suite runs for each test, with the tags of that test.
  const ofTests = isolatedIn && steps.length > 0 ? [...tagsOfTests(suite, tags)] : [];
  for (const each of ofTests.length > 0 ? ofTests : [tags]) {
    yield* steps.map((use) => usedWith(use, each, suite));
  }
  for (const test of suite.tests) {
    const { step, scenario } = testMark(test) ?? {};
    const uses = step ? [step] : (scenario?.steps ?? []);
    yield* uses.map((use) => usedWith(use, tagsOfTest(test, tags), test));
  }
  for (const child of suite.suites) yield* declaredUses(child, tags);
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

function usedWith({ text, site }: StepUse, tags: readonly string[], owner: Mocha.Suite | Mocha.Test): Use {
  // The root suite belongs to no file.
  return { text, site, tags, file: resolve(owner.file ?? locate(site)?.file ?? '') };
}

function* tagsOfTests(suite: Mocha.Suite, tags: readonly string[]): Generator<readonly string[]> {
  for (const test of suite.tests) yield tagsOfTest(test, tags);
  for (const child of suite.suites) yield* tagsOfTests(child, [...tags, ...tagsIn(child.title)]);
}

function tagsOfTest(test: Mocha.Test, outer: readonly string[]): readonly string[] {
  return [...outer, ...tagsIn(test.title), ...(testMark(test)?.tags ?? [])];
}
