// The new text of one use, under a new name of its definition.
import type { Definition } from '../../../steps/registry/store';
import { definitionsFor, takeApart } from '../templates/lookup';
import { placeOf, refuse } from './refuse';
import { choicesIn, valuesAsWritten } from './values';
import { wordingOf, writeText, type Choice } from './wording';
import { matchesOrNone, type WrittenStep } from './written-step';

/** A use, taken apart by its definition. */
interface Parts {
  text: string;
  values: string[];
  choices: Choice[];
}

/** The placeholders of an outline stay, and so do the gaps of a template. */
export function reword(step: WrittenStep, definition: Definition, renamed: Definition): string {
  const at = placeOf(step);
  if (step.form === 'computed') {
    refuse(`the text of the step at ${at} is computed. Write it as a template literal`);
  }
  if (step.isUnknownCall) {
    refuse(`the call at ${at} has its text, and may or may not be a step. Rename the step by hand`);
  }
  // Loading shows what a keyword got this time, but the new words must suit whatever the gaps hold.
  const template = step.form === 'template' ? step.code?.value : undefined;
  const rival = template && definitionsFor(template).find((each) => each !== definition);
  if (rival) {
    refuse(`with some values, the step at ${at} may stand for "${rival.name}". Rename the step by hand`);
  }
  const isOnlyOurs = step.readings
    .map(matchesOrNone)
    .every(([match, other]) => match?.definition === definition && !other);
  if (!isOnlyOurs) refuse(`the step at ${at} does not always stand for this definition alone`);
  const { text, values, choices } = template
    ? partsOfTemplate(template, definition, at)
    : partsOfText(step, definition, at);
  return writeText(wordingOf(renamed) ?? [], values, text, choices);
}

function partsOfTemplate(text: string, definition: Definition, at: string): Parts {
  const parts = takeApart(text, definition);
  if (!parts) refuse(`some words of the step at ${at} may come from a \${…}. Rename the step by hand`);
  return { text, ...parts };
}

function partsOfText(step: WrittenStep, definition: Definition, at: string): Parts {
  const reading = step.readings[0]!;
  const choices = choicesIn(definition, reading.text);
  if (!choices) refuse(`the definition matches only a part of the step at ${at}`);
  const spans = valuesAsWritten(definition, step.text, reading);
  const isOutside = ({ index }: RegExpExecArray): boolean =>
    !spans?.some(({ start, end }) => start <= index && index < end);
  const placeholders = [...step.text.matchAll(/<([^<>]*)>/g)].filter(([, name = '']) =>
    reading.row?.values.has(name.normalize()),
  );
  if (!spans || placeholders.some(isOutside)) {
    refuse(`some words of the step at ${at} come from its examples`);
  }
  return { text: step.text, values: spans.map(({ start, end }) => step.text.slice(start, end)), choices };
}
