import { tagsIn } from '../../steps/matching/tags';
import { suiteMark, testMark } from './marks';

/** The `@words` in its title and in those of the suites around it, and for a scenario, its tags. */
export function tagsOf(subject: Mocha.Suite | Mocha.Test): string[] {
  const outer = subject.parent ? tagsOf(subject.parent) : [];
  return [...new Set([...outer, ...ownTagsOf(subject)])];
}

/** What a suite or test adds to the tags of the suite around it. */
export function ownTagsOf(subject: Mocha.Suite | Mocha.Test): string[] {
  const isTest = 'type' in subject;
  const suite = isTest ? subject.parent : subject;
  const inTitle = suite && suiteMark(suite).feature?.isForeign ? [] : tagsIn(subject.title);
  return isTest ? [...inTitle, ...(testMark(subject)?.tags ?? [])] : inTitle;
}
