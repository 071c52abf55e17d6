import { showPath } from '../../../steps/site';
import type { Place } from './types';

/** Gives up a rename. */
export function refuse(reason: string): never {
  throw new Error(`This step cannot be renamed: ${reason}. Nothing was changed.`);
}

export function placeOf({ file, range }: Place): string {
  return `${showPath(file)}:${range.start.line + 1}`;
}
