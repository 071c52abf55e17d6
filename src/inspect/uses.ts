import { allDefinitions } from '../../steps/registry/store';
import { locate } from '../../steps/site';
import type { StepUse } from '../../steps/use';
import { realPath } from '../plan/paths';
import type { PlanReader } from '../plan/reader';
import { testsIn } from '../plan/tree';
import { suiteMark, testMark } from '../run/marks';
import { tagsOf } from '../run/tags';
import { readCode } from './code/code';
import { textOf } from '../declare/imports';
import { loadedFiles } from './loaded-files';

export interface Use extends Omit<StepUse, 'keyword'> {
  /** A template as it is written. Its `text` has gaps. */
  shown?: string;
  /** Undefined for a `step()`, which has the tags of whatever calls it. */
  tags: readonly string[] | undefined;
  /** The spec that declares it, or the file in which a `step()` stands. */
  file: string;
  /** It may be a call of someone else's `step`. It then counts as a use, but is never reported as undefined. */
  doubtful?: boolean;
}

/** The steps of all suites and tests, skipped ones too, once for each set of tags that they may run with. */
export function* declaredUses(reader: PlanReader): Generator<Use> {
  const usesBy = (test: Mocha.Test, steps: StepUse[]): Use[] => {
    const { tags, loadedBy } = reader.testOf(test);
    return steps.map((use) => ({ ...use, tags, file: loadedBy }));
  };
  for (const suite of reader.suites) {
    const { steps, isolatedIn } = suiteMark(suite);
    // The setup of an isolated suite runs for each test, with the tags of that test.
    const tests = isolatedIn && steps.length > 0 ? testsIn(suite) : [];
    for (const test of tests) yield* usesBy(test, steps);
    for (const use of tests.length === 0 ? steps : []) {
      // The root suite belongs to no file.
      yield { ...use, tags: tagsOf(suite), file: realPath(suite.file ?? locate(use.site)?.file ?? '') };
    }
    for (const test of suite.tests) {
      const { step, scenario } = testMark(test) ?? {};
      yield* usesBy(test, step ? [step] : (scenario?.steps ?? []));
    }
  }
}

/** The `step()` calls in the project's own files. No step runs here, so they are found in the text. */
export function* nestedUses(specs: string[]): Generator<Use> {
  const defining = allDefinitions().map(({ site }) => locate(site)?.file ?? '');
  for (const file of new Set([...defining, ...specs, ...loadedFiles()])) {
    const source = textOf(file);
    if (!/\bstep\b/.test(source)) continue;
    for (const { callee, origin, text, line } of readCode(source, file).calls) {
      if (callee !== 'step' || !text) continue;
      const use = { text: text.value, shown: text.shown, data: undefined, asserts: false, tags: undefined };
      yield { ...use, site: { file, line }, file, doubtful: origin !== 'ours' };
    }
  }
}
