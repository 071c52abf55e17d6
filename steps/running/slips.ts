// What a step's author probably did not mean.
import { codedError } from '../errors';
import { showRefusal } from '../failures/refusal';
import { locateDefinition } from '../failures/source';
import { isCallbackName, parameterName } from '../registry/parameters';
import type { StepFunction } from '../registry/store';
import { show } from '../show';
import { showSite } from '../site';
import type { StepUse } from '../use';
import { warn } from '../warnings';
import { isRefusal } from './false-result';
import type { Frame } from './frame';

/** `() => (world.status = 'pending')` returns a word by the way, and not as a verdict. */
const ASSIGNING_ARROW = /^[^{]*=>\s*\(?\s*[\w$.]+\s*=[^=>]/;

export function warnOfResult({ use, definition }: Frame, value: unknown): void {
  if (!use || !definition) return;
  const isFalsy = use.asserts && isRefusal(value);
  const isStatus = value === 'pending' || value === 'skipped';
  if (!isFalsy && !isStatus) return;
  const shown = isFalsy ? showRefusal(value) : show(value);
  const returned = `The step "${use.text}" (${showSite(use.site)}) returned ${shown}, and so passed.`;
  if (isFalsy) {
    const fix = 'Only false or a throw fails it: return a boolean, or assert.';
    warn('FALSY_RESULT', locateDefinition(definition), `${returned} ${fix}`);
  } else if (!isResultUsed(use) && !ASSIGNING_ARROW.test(String(definition.fn))) {
    warn('STATUS_RESULT', locateDefinition(definition), `${returned} To skip, call this.skip().`);
  }
}

/** Only `step()` hands a result on. It has no keyword, and unlike a script's line, it is called from code. */
function isResultUsed({ keyword, site }: StepUse): boolean {
  return keyword === '' && !('file' in site);
}

/** @param position where a definition gets its data, after its captures */
export function warnOfUnusedFunction(use: StepUse, fn: StepFunction, position: number): void {
  if (fn.length > position) return;
  // `length` counts neither a rest parameter nor one with a default.
  const source = Function.prototype.toString.call(fn);
  const head = source.slice(0, source.search(/=>|\)\s*\{/));
  if (/\.\.\.|=/.test(head) || /\barguments\b|\[native code\]/.test(source)) return;
  const message =
    `The step "${use.text}" declares no parameter for the function that it is given, which is never called. ` +
    'Move that code into the step, or into a hook or test.';
  warn('UNUSED_FUNCTION', use.site, message);
}

/** A step that has no data gets `{}`, and calling that inside a promise or a callback may well go unseen. */
export function refuseDoneAsData(use: StepUse, fn: StepFunction, position: number): void {
  const name = parameterName(fn, position);
  if (!isCallbackName(name)) return;
  throw codedError(
    'DONE_AS_DATA',
    `The step "${use.text}" has "${name}" where it gets its data. The callback comes after that: (data, ${name}).`,
    TypeError,
  );
}
