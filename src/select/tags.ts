import { messageOf } from '../../steps/errors';
import { parseTagExpression } from '../../steps/matching/tags';
import { tagsOf } from '../run/tags';
import { refuse, type Written } from './refuse';
import type { TestFilter } from './tree';

export function tagFilterOf(setting: Written): TestFilter {
  try {
    const holds = parseTagExpression(setting.value);
    return (test) => holds(tagsOf(test));
  } catch (error) {
    return refuse(setting, `: ${messageOf(error)} Write it like '@api and not @slow'.`);
  }
}
