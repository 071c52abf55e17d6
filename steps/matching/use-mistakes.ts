// The mistakes that show when a step is held against its definition. Runs, `check` and the editor all ask here.
import { errorOfMistakes } from '../failures/mistake-error';
import { locateDefinition } from '../failures/source';
import type { Mistake } from '../mistakes';
import { canRead, isCallbackName, parameterName, returnsAssignment } from '../registry/function-source';
import { unwrap } from '../registry/wrappers';
import { showSite } from '../site';
import type { Match, StepUse } from '../use';
import { reportMistake, warn } from '../warnings';
import { withPlainSpaces } from './characters';
import type { Parameter } from './expression';
import { parametersOf } from './patterns';

type Use = Omit<StepUse, 'keyword'>;

const INTEGER_TYPES = ['int', 'long', 'short', 'byte'];
/** No shorter number is past the safe integers. */
const LONG_NUMBER = /\d{16}/;

/** For a step that is about to run. Throws if it has a mistake. */
export function refuseMistakes(use: Use, match: Match): void {
  const mistakes = mistakesOf(use, match);
  const error = mistakes.length > 0 && errorOfMistakes(mistakes);
  if (error) throw error;
}

/** For `check` and the editor. */
export function reportMistakes(use: Use, match: Match): void {
  mistakesOf(use, match).forEach(reportMistake);
}

function mistakesOf(use: Use, match: Match): Mistake[] {
  const mistakes = match.captures && LONG_NUMBER.test(use.text) ? unsafeIntegers(use, match) : [];
  if (match.definition.foreign) {
    // Such a definition keeps the outcome that its own tool gives it.
    for (const { kind, site, message } of mistakes) warn(kind, site, message);
    return [];
  }
  if (use.data !== undefined) mistakes.push(...unusedData(use, match));
  if (use.asserts) mistakes.push(...assignmentAsCheck(use, match));
  return mistakes;
}

/** Past 2^53 a number is rounded, so a step would take two different ids for equal. */
function unsafeIntegers({ text, site }: Use, match: Match): Mistake[] {
  return parametersIn(text, match)
    .filter(({ type, written }) => INTEGER_TYPES.includes(type) && !Number.isSafeInteger(Number(written)))
    .map(({ type, written }) => ({
      kind: 'UNSAFE_INTEGER',
      site,
      message:
        `${written} is too large for {${type}}, which cannot tell it from the numbers next to it. ` +
        `Use {biginteger} in "${match.definition.name}".`,
    }));
}

function unusedData(use: Use, match: Match): Mistake[] {
  const what = nameOfData(use);
  if (!what) return [];
  const { text, site } = use;
  const fn = unwrap(match.definition.fn);
  const position = countCaptures(text, match);
  const isCallback = what !== 'function' && isCallbackName(parameterName(fn, position));
  if (canRead(fn, position) && !isCallback) return [];
  const lack = `The step "${text}" gets a ${what}, but its definition at ${definedAt(match)} has no parameter for it`;
  if (what === 'function') {
    const message = `${lack}, so the function is never called. Move that code into the step, or into a hook or test.`;
    return [{ kind: 'UNUSED_FUNCTION', site, message }];
  }
  const where =
    position === 0 ? 'first' : `after the ${position === 1 ? 'value' : `${position} values`} from the text`;
  return [
    { kind: 'UNUSED_DATA', site, message: `${lack}. Add that parameter ${where}, or remove the ${what}.` },
  ];
}

/**
 * What to call data that a step must not ignore. Undefined for other data, which may be only a label, as a target of
 * `across` is.
 */
function nameOfData({ data, isOfFeature }: Use): string | undefined {
  if (typeof data === 'function') return 'function';
  if (isOfFeature) return typeof data === 'string' ? 'doc string' : 'table';
  const prototype: unknown = typeof data === 'object' && data && Object.getPrototypeOf(data);
  return prototype && Object.hasOwn(prototype, 'rowsHash') ? 'table' : undefined;
}

function assignmentAsCheck({ text, site }: Use, match: Match): Mistake[] {
  const fn = unwrap(match.definition.fn);
  // A step that takes `done` passes its result to `done`, so what it returns does not count.
  if (!returnsAssignment(fn) || fn.length > countCaptures(text, match) + 1) return [];
  const message =
    `The check "${text}" returns an assignment at ${definedAt(match)}, so it compares nothing. ` +
    'To compare, write === in place of =. If it is meant to assign, put the assignment in braces: () => { … }.';
  return [{ kind: 'ASSIGNMENT_AS_CHECK', site, message }];
}

function countCaptures(text: string, match: Match): number {
  const { definition, captures } = match;
  if (!captures) return 0;
  // The captures of a pattern would run the user's transformers, so its parameters are counted instead.
  return typeof definition.matcher === 'string'
    ? parametersIn(text, match).length
    : (captures({}) as unknown[]).length;
}

function parametersIn(text: string, { definition }: Match): Parameter[] {
  const normal = text.normalize();
  return parametersOf(definition, normal) ?? parametersOf(definition, withPlainSpaces(normal)) ?? [];
}

function definedAt({ definition }: Match): string {
  return showSite(locateDefinition(definition));
}
