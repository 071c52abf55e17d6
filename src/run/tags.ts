import { tagsIn } from '../../steps/matching/tags';
import { testMark } from './marks';

/** The `@words` in its title and in those of the suites around it, and for a scenario, its tags. */
export function tagsOf(subject: Mocha.Suite | Mocha.Test): string[] {
  const outer = subject.parent ? tagsOf(subject.parent) : [];
  const own = 'type' in subject ? testMark(subject)?.tags : undefined;
  return [...new Set([...outer, ...tagsIn(subject.title), ...(own ?? [])])];
}
