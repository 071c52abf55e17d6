import { tokensOf } from '../libraries';

/** A name for each parameter. One that is destructured, or a rest parameter, has none. */
type Names = (string | undefined)[];

/** The head of most functions, whose parameters are plain names. It spares them the tokenizer. */
const PLAIN_HEAD = /^(?:async\s+)?(?:function\s+)?[\w$]*\s*\(([\w$,\s]*)\)/;
const BLANK = /^(WhiteSpace|LineTerminatorSequence|\w+Comment)$/;

const known = new WeakMap<object, Names>();

/**
 * The name of a function's parameter, as its source has it. Undefined if there is no such parameter, if it has no
 * name of its own, or if the source is hidden, as that of a native or bound function is.
 */
export function parameterName(fn: (...args: never[]) => unknown, index: number): string | undefined {
  let names = known.get(fn);
  if (!names) {
    names = namesIn(Function.prototype.toString.call(fn));
    known.set(fn, names);
  }
  return names[index];
}

/** Whether a parameter's name says that its function expects Mocha's callback there. */
export function isCallbackName(name: string | undefined): boolean {
  return name === 'done' || name === 'callback' || name === 'cb';
}

function namesIn(source: string): Names {
  const plain = PLAIN_HEAD.exec(source)?.[1];
  if (plain !== undefined) return plain.match(/[\w$]+/g) ?? [];

  const names: Names = [];
  let depth = 0;
  let inList = false;
  let previous = '';
  for (const { type, value } of tokensOf(source)) {
    if (BLANK.test(type)) continue;
    if (depth === 0) {
      if (value === '=>') return [previous];
      // A class has a body and no parameters.
      if (value === '{') return [];
      inList = value === '(';
    } else if (inList && depth === 1) {
      if (value === ')') break;
      const startsParameter = previous === '(' || previous === ',';
      if (startsParameter) names.push(type === 'IdentifierName' ? value : undefined);
    }
    if (type === 'TemplateHead' || /^[([{]$/.test(value)) depth++;
    if (type === 'TemplateTail' || /^[)\]}]$/.test(value)) depth--;
    previous = value;
  }
  return names;
}
