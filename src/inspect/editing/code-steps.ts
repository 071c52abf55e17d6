// The text of a file tells where its steps are. Only loading it tells which calls are ours, and what tags they have.
import { groupBy } from '../../text/group-by';
import type { Use } from '../uses';
import type { Code, Literal, StepCall } from './code';
import { splitLines, wholeLine } from './ranges';
import type { Range } from './types';
import type { Reading, WrittenStep } from './written-step';

/** A use that a file declared while it loaded. */
export type Declared = Pick<Use, 'text' | 'tags' | 'data' | 'asserts'> & { line: number };

/** A file of code, with what has been read from it. */
export interface CodeText {
  text: string;
  code: Code;
}

/** The steps of a file whose text is as it was loaded. */
export function stepsAsLoaded(file: string, { text, code }: CodeText, declared: Declared[]): WrittenStep[] {
  const callsByLine = groupBy(
    code.calls.filter(({ callee }) => callee !== 'step'),
    ({ line }) => line,
  );
  const readings = new Map<StepCall, Reading[]>(code.calls.map((call) => [call, []]));
  const computed = new Map<string, WrittenStep>();
  let lines: string[] | undefined;
  for (const use of declared) {
    const calls = callsByLine.get(use.line) ?? [];
    const written = calls.filter(({ literal }) => literal?.text === use.text);
    for (const call of written) readings.get(call)?.push(readingOf(use));
    // Beside a call with a literal, another call on the same line may have made the same text.
    if (written.length > 0 && calls.every(({ literal }) => literal)) continue;
    const key = `${use.line} ${use.text}`;
    const range = wholeLine((lines ??= splitLines(text)), use.line - 1);
    const step = computed.get(key) ?? {
      file,
      range,
      text: use.text,
      form: 'computed',
      keyword: '',
      readings: [],
      doubtful: written.length > 0,
    };
    step.readings.push(readingOf(use));
    computed.set(key, step);
  }
  const literals = code.calls.flatMap((call) => {
    const found = readings.get(call) ?? [];
    return stepOf(file, call, found, call.callee === 'step' ? !isOurStep(call, code) : found.length === 0);
  });
  return [...literals, ...computed.values()];
}

/** The steps of a file that has been edited since. A text that was there before keeps its tags. */
export function stepsAsEdited(file: string, code: Code, before: WrittenStep[]): WrittenStep[] {
  const known = groupBy(before, ({ text }) => text);
  const declaresSteps = code.importsUs || before.some(({ doubtful }) => !doubtful);
  return code.calls.flatMap((call) => {
    if (call.callee === 'step') return stepOf(file, call, [], !isOurStep(call, code));
    const same = known.get(call.literal?.text ?? '') ?? [];
    const doubtful = same.length > 0 ? same.every((step) => step.doubtful) : call.isMethod || !declaresSteps;
    return stepOf(
      file,
      call,
      same.length === 1 ? same[0]!.readings.map(({ text, tags }) => ({ text, tags })) : [],
      doubtful,
    );
  });
}

/** The steps of a file that the project does not load. It may well define them itself. */
export function stepsNotLoaded(file: string, code: Code): WrittenStep[] {
  return code.calls.flatMap((call) => stepOf(file, call, [], true));
}

function readingOf({ text, tags, data, asserts }: Declared): Reading {
  return { text, tags, data, asserts };
}

function isOurStep({ isMethod }: StepCall, { importsUs }: Code): boolean {
  return importsUs && !isMethod;
}

function stepOf(
  file: string,
  { callee, literal, isMethod, isForeign }: StepCall,
  readings: Reading[],
  doubtful: boolean,
): WrittenStep[] {
  if (!literal) return [];
  const { text, raw } = literal;
  return [
    {
      file,
      range: insideQuotes(literal),
      text,
      form: 'literal',
      quote: raw.charAt(0),
      keyword: '',
      readings: readings.length > 0 ? readings : [{ text, tags: undefined }],
      doubtful,
      isUnknownCall: (doubtful || callee === 'step') && (isMethod || isForeign),
    },
  ];
}

export function insideQuotes({ range: { start, end } }: Literal): Range {
  return {
    start: { ...start, character: start.character + 1 },
    end: { ...end, character: end.character - 1 },
  };
}
