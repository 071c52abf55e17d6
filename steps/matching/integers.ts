import type { Site } from '../site';
import type { Match } from '../use';
import { warn } from '../warnings';
import { withPlainSpaces } from './characters';
import { parametersOf } from './patterns';

const INTEGER_TYPES = ['int', 'long', 'short', 'byte'];

/** No shorter number is past the safe integers. */
const LONG_NUMBER = /\d{16}/;

/** Past 2^53 a number is rounded, so a step would take two different ids for equal. */
export function warnOfUnsafeInteger(text: string, site: Site, { definition, captures }: Match): void {
  if (!captures || !LONG_NUMBER.test(text)) return;
  const normal = text.normalize();
  const parameters = parametersOf(definition, normal) ?? parametersOf(definition, withPlainSpaces(normal));
  for (const { type, written } of parameters ?? []) {
    if (!INTEGER_TYPES.includes(type) || Number.isSafeInteger(Number(written))) continue;
    warn(
      'UNSAFE_INTEGER',
      site,
      `${written} is too large for {${type}}, which cannot tell it from the numbers next to it. ` +
        `Use {biginteger} in "${definition.name}".`,
    );
  }
}
