// The mistakes for which a test fails without running.
import { tagsIn } from '../../steps/matching/tags';
import type { Mistake } from '../../steps/mistakes';
import type { Site } from '../../steps/site';
import { sourceText } from '../../steps/user-files';
import { invalidTagMessage, isLock, SCHEDULING_TAGS } from '../text/own-tags';
import { suiteMark, testMark } from './marks';
import { tagsOf } from './tags';

type Titled = Mocha.Test | Mocha.Suite;

/** @param isParallel whether it runs under Mocha's `--parallel` */
export function mistakesOfTest(test: Mocha.Test, isParallel: boolean): Mistake[] {
  // Under cucumber-js's rules, outcomes stay those of cucumber-js.
  if (test.parent && suiteMark(test.parent).feature?.isForeign) return [];
  const mistakes = [...(testMark(test)?.scenario?.mistakes ?? [])];
  for (let subject: Titled | undefined = test; subject; subject = subject.parent) {
    if (subject.title.includes('@')) mistakes.push(...invalidTagsIn(subject));
  }
  return isParallel ? mistakes.concat(ignoredLocks(test)) : mistakes;
}

function invalidTagsIn(subject: Titled): Mistake[] {
  return subject.title.split(/\s/).flatMap((word): Mistake[] => {
    const [tag] = tagsIn(word);
    if (!tag) return [];
    // Punctuation may follow a tag, as in "Payments @serial: refunds". Only a lock has lost its name by that.
    const isWhole = !/\w/.test(word.slice(tag.length)) && word !== '@lock:';
    const message = invalidTagMessage(isWhole ? tag : word, SCHEDULING_TAGS);
    return message ? [{ kind: 'INVALID_TAG', site: siteOf(word, subject), message }] : [];
  });
}

/** Mocha deals out files, and knows no locks. */
function ignoredLocks(test: Mocha.Test): Mistake[] {
  return tagsOf(test)
    .filter(isLock)
    .map((tag) => ({
      kind: 'IGNORED_LOCK',
      site: siteOf(tag, test),
      message:
        `${tag} cannot hold under Mocha's --parallel, so other tests may run beside this one. ` +
        'Use --workers, or the setting "workers", in place of --parallel.',
    }));
}

/** Mocha keeps no line for a title, so the tag is looked for in the file. */
function siteOf(tag: string, { file }: Titled): Site | undefined {
  if (!file) return undefined;
  try {
    const lines = sourceText(file).split('\n');
    return { file, line: lines.findIndex((line) => line.includes(tag)) + 1 };
  } catch {
    // A test has mocked the disk.
    return { file, line: 0 };
  }
}
