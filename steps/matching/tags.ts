import { messageOf } from '../errors';
import { lazyRegExp } from '../lazy-regexp';
import { tagExpressions } from '../libraries';

const tag = lazyRegExp(String.raw`(?<=^|\s)@[\p{L}\p{N}_]+(?:[-:./=]+[\p{L}\p{N}_]+)*`, 'gu');

/** The `@words` of a title. */
export function tagsIn(title: string): string[] {
  return title.includes('@') ? (title.normalize().match(tag()) ?? []) : [];
}

/** Reads an expression such as `@api and not @slow`. What it throws names the problem, and the caller adds the place. */
export function parseTagExpression(source: string): (tags: readonly string[]) => boolean {
  const words = source.match(/(?:\\.|[^\s()])+/g);
  if (!words) throw new Error('It names no tag.');
  // No tag lacks its @, so such a word would quietly hold everywhere, or nowhere.
  const bare = words.find((word) => !/^(@.|(and|or|not)$)/.test(word));
  if (bare) throw new Error(`"${bare}" is no tag.`);
  try {
    const expression = tagExpressions().parse(source.normalize());
    return (tags) => expression.evaluate(tags as string[]);
  } catch (cause) {
    throw new Error(messageOf(cause).replace(/^.*syntax error: /s, ''), { cause });
  }
}
