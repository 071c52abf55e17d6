// Node's own code for showing values, so that they read the same on both platforms.
import * as inspector from 'node-inspect-extracted';
import type * as NodeSide from '../../../steps/platform';
import { page } from './page';

const inspectPlainly = inspector.inspect as unknown as typeof NodeSide.inspect;

export const inspect = Object.assign(
  (value: unknown, options?: object): string => textOfBuiltIn(value) ?? inspectPlainly(value, options),
  { custom: inspectPlainly.custom },
) as typeof NodeSide.inspect;

/** Node's classes know how to show themselves. A browser's have no fields, and would all come out as `Name {}`. */
function textOfBuiltIn(value: unknown): string | undefined {
  const options = { breakLength: Infinity };
  if (value instanceof Headers) return `Headers ${inspectPlainly(Object.fromEntries(value), options)}`;
  if (value instanceof URLSearchParams || value instanceof FormData) {
    const entries = [...value].map((entry) =>
      entry.map((part) => inspectPlainly(part, options)).join(' => '),
    );
    return `${value.constructor.name} ${entries.length > 0 ? `{ ${entries.join(', ')} }` : '{}'}`;
  }
  const isElement = page.Element !== undefined && value instanceof page.Element;
  return isElement ? /^<[^>]*>/.exec(value.outerHTML)?.[0] : undefined;
}
