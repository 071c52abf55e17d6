import { codedError } from '../../../steps/errors';
import type { Frame } from '../../../steps/running/frame';
import { timeLimitOf, type Hook } from '../support';
import { callCode, callForVerdict } from './call-code';
import type { Outcome } from './outcome';
import type { PartCall } from './part-call';

export function titleOf({ kind, name }: Hook): string {
  return name ? `${kind}: ${name}` : kind;
}

/** @param argument what it gets. A hook of the run gets nothing, and what that returns means nothing. */
export function performHook(call: PartCall, hook: Hook, argument?: object): Promise<Outcome> {
  const body = (frame: Frame): unknown => {
    if (!argument) return callCode(frame, hook, []);
    if (hook.fn.length <= 2) return callForVerdict(frame, hook, [argument]);
    const message = `The hook's function has ${hook.fn.length} parameters. It should have 0 or 1, or 2 to take a callback.`;
    throw codedError('INVALID_DEFINITION', message, TypeError);
  };
  return call.performHook(titleOf(hook), hook.site, timeLimitOf(hook), body);
}
