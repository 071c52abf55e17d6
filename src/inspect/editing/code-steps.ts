// The text of a file tells where its steps are. Only loading it tells which calls are ours, and what tags they have.
import { groupBy } from '../../text/group-by';
import { isLikelyOurs, type Code, type StepCall } from '../code/code';
import { isTemplate, mayMake } from '../templates/gaps';
import type { Use } from '../uses';
import { splitLines, wholeLine } from './ranges';
import type { Reading, WrittenStep } from './written-step';

/** A use that a file declared while it loaded. */
export type Declared = Pick<Use, 'text' | 'tags' | 'data' | 'asserts'> & { line: number };

/** A file of code, with what has been read from it. */
export interface CodeFile {
  text: string;
  code: Code;
}

/** The steps of a file whose text is as it was loaded. */
export function stepsAsLoaded(file: string, { text, code }: CodeFile, declared: Declared[]): WrittenStep[] {
  const callsByLine = groupBy(
    code.calls.filter(({ callee }) => callee !== 'step'),
    ({ line }) => line,
  );
  const readings = new Map<StepCall, Reading[]>(code.calls.map((call) => [call, []]));
  const computed = new Map<string, WrittenStep>();
  let lines: string[] | undefined;
  for (const use of declared) {
    const calls = callsByLine.get(use.line) ?? [];
    const written = calls.filter((call) => call.text && mayMake(call.text.value, use.text));
    for (const call of written) readings.get(call)?.push(readingOf(use));
    // Beside a call with a written text, another call on the same line may have made the same text.
    if (written.length > 0 && calls.every((call) => call.text)) continue;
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
  const written = code.calls.flatMap((call) => {
    const found = readings.get(call) ?? [];
    return stepOf(file, call, found, call.callee === 'step' ? call.origin !== 'ours' : found.length === 0);
  });
  return [...written, ...computed.values()];
}

/** The steps of a file that has been edited since. A text that was there before keeps its tags. */
export function stepsAsEdited(file: string, code: Code, before: WrittenStep[]): WrittenStep[] {
  const known = groupBy(before, ({ text }) => text);
  const declaresSteps = code.importsUs || before.some(({ doubtful }) => !doubtful);
  return code.calls.flatMap((call) => {
    const { callee, origin, text } = call;
    if (callee === 'step') return stepOf(file, call, [], origin !== 'ours');
    const same = known.get(text?.shown ?? '') ?? [];
    const doubtful =
      same.length > 0 ? same.every((step) => step.doubtful) : origin === 'unknown' || !declaresSteps;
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

function stepOf(
  file: string,
  { callee, origin, text }: StepCall,
  readings: Reading[],
  doubtful: boolean,
): WrittenStep[] {
  if (!text) return [];
  const asWritten =
    isTemplate(text.value) && !isLikelyOurs(callee, origin) ? [] : [{ text: text.value, tags: undefined }];
  return [
    {
      file,
      range: text.range,
      text: text.shown,
      form: isTemplate(text.value) ? 'template' : 'literal',
      code: text,
      keyword: '',
      readings: readings.length > 0 ? readings : asWritten,
      doubtful,
      isUnknownCall: doubtful && origin === 'unknown',
    },
  ];
}
