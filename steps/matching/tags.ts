import { parse } from '@cucumber/tag-expressions';
import { messageOf } from '../errors';

const TAG = /(?<=^|\s)@[\p{L}\p{N}_]+(?:[-:./=]+[\p{L}\p{N}_]+)*/gu;

/** The `@words` of a title. */
export function tagsIn(title: string): string[] {
  return title.normalize().match(TAG) ?? [];
}

/** Reads an expression such as `@api and not @slow`. What it throws names the problem, and the caller adds the place. */
export function parseTagExpression(source: string): (tags: readonly string[]) => boolean {
  const words = source.match(/(?:\\.|[^\s()])+/g);
  if (!words) throw new Error('It names no tag.');
  // No tag lacks its @, so such a word would quietly hold everywhere, or nowhere.
  const bare = words.find((word) => !/^(@.|(and|or|not)$)/.test(word));
  if (bare) throw new Error(`"${bare}" is no tag.`);
  try {
    const expression = parse(source.normalize());
    return (tags) => expression.evaluate(tags as string[]);
  } catch (cause) {
    throw new Error(messageOf(cause).replace(/^.*syntax error: /s, ''), { cause });
  }
}
