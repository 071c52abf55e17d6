import { codedError } from '../errors';
import { isAllowed, type Mistake, type MistakeKind } from '../mistakes';
import { indent } from '../show';
import { showSite } from '../site';

/** These mistakes rest on a guess of what the author meant, so their error also says how to allow them. */
const GUESSES: MistakeKind[] = ['INVALID_TAG', 'READ_AS_DESCRIPTION', 'UNKNOWN_PLACEHOLDER'];

/** One error for the mistakes that are not allowed, if there are any. The first decides its code. */
export function errorOfMistakes(mistakes: readonly Mistake[]): Error | undefined {
  const forbidden = mistakes.filter(({ kind }) => !isAllowed(kind));
  const [first] = forbidden;
  if (!first) return undefined;
  const lines = new Set(
    forbidden.map(({ site, message }) => (site ? `${showSite(site)}: ${message}` : message)),
  );
  for (const { kind } of forbidden) {
    if (GUESSES.includes(kind)) {
      lines.add(`If it is right as it stands, add "${kind}" to the setting "allow".`);
    }
  }
  const error = codedError(first.kind, indent([...lines].join('\n'), 5).trimStart());
  // The message has the place, and the frames would only be ours.
  return Object.assign(error, { stack: `${error.name} [${error.code}]: ${error.message}` });
}
