import { messageOf } from '../../steps/errors';
import { parseTagExpression } from '../../steps/matching/tags';
import { refuse, type Written } from './refuse';

export type TagFilter = (test: { tags: readonly string[] }) => boolean;

export function tagFilterOf(setting: Written): TagFilter {
  try {
    const holds = parseTagExpression(setting.value);
    return ({ tags }) => holds(tags);
  } catch (error) {
    return refuse(setting, `: ${messageOf(error)} Write it like '@api and not @slow'.`);
  }
}
