// A rename is worked out, and then tried on the registry. It is refused unless every step still has the same definition.
import { escapeInvisible } from '../../../steps/matching/characters';
import { patternProblem } from '../../../steps/matching/patterns';
import { allDefinitions, registry, type Definition } from '../../../steps/registry/store';
import { showPath } from '../../../steps/site';
import { isFeatureFile } from '../../gherkin/file-names';
import type { Name } from '../code/names';
import { escapeFor, rewriteText } from '../code/texts';
import { matchesOf } from '../judge';
import { isTemplate } from '../templates/gaps';
import { takeApart } from '../templates/lookup';
import type { Catalog } from './catalog';
import { readFeatureSteps } from './feature-steps';
import { refuseHiddenUses, refuseTakeovers } from './hidden-uses';
import { refuseNamesakes, refuseOtherDefinitions } from './namesakes';
import { definitionsAt } from './navigation';
import { splitLines } from './ranges';
import { placeOf, refuse } from './refuse';
import { reword } from './reword';
import type { Edit, Position, Renaming } from './types';
import { valuesIn } from './values';
import { parametersIn, wordingOf } from './wording';
import { fillIn, matchesOnce, type Reading, type WrittenStep } from './written-step';

export function rename(catalog: Catalog, file: string, position: Position, newName: string): Renaming {
  const edited = catalog.loadedFiles().find((each) => catalog.isEdited(each));
  if (edited) refuse(`${showPath(edited)} has unsaved changes. Save it first`);
  const [definition, other] = definitionsAt(catalog, file, position)?.definitions ?? [];
  if (!definition) refuse('there is no defined step here');
  if (other) refuse('several definitions stand here');

  const { source, name } = writtenName(catalog, definition);
  const renamed = withName(definition, newName.trim());
  const uses = catalog.usesOf([definition]);
  refuseHiddenUses(catalog, definition, uses);
  refuseNamesakes(catalog, definition, name);
  const texts = new Map(uses.map((step) => [step, reword(step, definition, renamed)]));
  verify(catalog, texts, definition, renamed);
  whileRenamed(definition, renamed, () => refuseTakeovers(catalog, renamed, uses));
  const reworded = new Map<string, WrittenStep>();
  for (const [step, text] of texts) {
    for (const reading of readingsToKeep(step, texts)) {
      reworded.set(reading.text, step).set(fillIn(text, reading), step);
    }
  }
  refuseOtherDefinitions(catalog, definition, reworded);

  const edits = [...texts].flatMap(([step, text]) => editsOf(step, text));
  return {
    edits: [{ file: source, range: name.range, newText: literalFor(renamed, name) }, ...edits],
    source,
  };
}

function writtenName(catalog: Catalog, definition: Definition): { source: string; name: Name } {
  if (!wordingOf(definition)) refuse(`the words of ${definition.name} cannot be told from its parameters`);
  const place = catalog.placeOf(definition);
  if (!place || !catalog.owns(place.file)) {
    refuse('it is defined outside this package, and other packages may use it');
  }
  const { file, name } = place;
  if (!name) refuse(`its name is not written out in the call that defines it, at ${placeOf(place)}`);
  if ([...catalog.definitionsIn(file).values()].filter((each) => each.name === name).length > 1) {
    refuse(`the name at ${placeOf(place)} makes several definitions`);
  }
  if (definition.replaces || !allDefinitions().includes(definition)) {
    refuse('it is defined twice, and one definition replaces the other');
  }
  return { source: file, name };
}

function withName(definition: Definition, name: string): Definition {
  if (!name || /[\r\n]/.test(name)) refuse('the new name must be one line of text');
  if (name === '__proto__') refuse('the key __proto__ would set the prototype of the object');
  const matcher =
    typeof definition.matcher === 'object'
      ? regExpOf(name, definition.matcher)
      : definition.foreign
        ? name
        : name.normalize();
  // A foreign definition may bring its own way of matching, which knows only the old name.
  const foreign = definition.foreign && { call: () => undefined };
  const renamed = {
    ...definition,
    name: typeof matcher === 'object' ? String(matcher) : name,
    matcher,
    foreign,
  };
  const wording = wordingOf(renamed);
  const problem = patternProblem(renamed);
  if (problem || !wording) {
    refuse(
      `the new name is not a pattern that can be written out. ${problem ?? ''}`.trim().replace(/\.$/, ''),
    );
  }

  const [before, after] = [wordingOf(definition) ?? [], wording].map((each) => parametersIn(each).join(' '));
  if (before !== after) {
    refuse(
      before
        ? `the new name must have the same parameters in the same order: ${before}`
        : 'the new name must not have parameters',
    );
  }
  const isTaken = (each: Definition): boolean =>
    each !== definition &&
    each.name.normalize() === renamed.name.normalize() &&
    each.scope?.tags === definition.scope?.tags;
  if (allDefinitions().some(isTaken)) refuse(`${renamed.name} is defined already`);
  return renamed;
}

function regExpOf(name: string, { flags }: RegExp): RegExp {
  const [, source, newFlags] = /^\/(.+)\/([a-z]*)$/.exec(name) ?? [];
  try {
    if (source && newFlags === flags) return new RegExp(source, flags);
  } catch {
    // It gets the same answer as any other text that is no RegExp.
  }
  return refuse(`the new name must be a RegExp too, written as /…/${flags}`);
}

function literalFor({ name, matcher }: Definition, { raw, isShorthand }: Name): string {
  if (typeof matcher === 'object') return escapeInvisible(name);
  const quote = /^["'`]/.exec(raw)?.[0] ?? "'";
  return `${quote}${escapeFor(quote, name)}${quote}${isShorthand ? `: ${raw}` : ''}`;
}

function editsOf(step: WrittenStep, text: string): Edit[] {
  const { file, range, code } = step;
  if (!code) return text === step.text ? [] : [{ file, range, newText: text }];
  const edits = rewriteText(code, text);
  if (!edits) {
    refuse(
      `the sum at ${placeOf(step)} has no string for some of the new words. Write it as a template literal`,
    );
  }
  return edits.map((edit) => ({ file, ...edit }));
}

/** Reads the edited features again, and looks every step of the package up again, with the new name in place. */
function verify(
  catalog: Catalog,
  texts: Map<WrittenStep, string>,
  definition: Definition,
  renamed: Definition,
): void {
  const pairs = catalog.files({ fresh: false }).flatMap((file) => {
    const steps = catalog.stepsIn(file);
    const after = editedSteps(catalog, file, steps, texts);
    return steps.flatMap((step, at) =>
      readingsToKeep(step, texts).map((reading, rank) => {
        const { text = '', tags } = after[at]?.readings[rank] ?? {};
        const values = texts.has(step) ? valuesOf(definition, reading.text) : undefined;
        return { step, text, tags, values, before: matchesOnce(reading).map((match) => match.definition) };
      }),
    );
  });
  whileRenamed(definition, renamed, () => {
    for (const { step, text, tags, values, before } of pairs) {
      const after = matchesOf({ text, tags }).map((match) =>
        match.definition === renamed ? definition : match.definition,
      );
      const subject = `the step at ${placeOf(step)} would`;
      if (after.length !== before.length || after.some((each) => !before.includes(each))) {
        refuse(
          `${subject} ${after.length > 0 ? 'match other definitions than it does now' : 'be undefined'}`,
        );
      }
      const kept = values && valuesOf(renamed, text);
      if (values?.some((value, at) => value !== kept?.[at])) refuse(`${subject} get other values`);
    }
  });
}

/** A template that is reworded must keep its definition whatever its gaps hold, and not only as it was loaded. */
function readingsToKeep(step: WrittenStep, texts: Map<WrittenStep, string>): Reading[] {
  return step.form === 'template' && texts.has(step)
    ? [{ text: step.code!.value, tags: undefined }]
    : step.readings;
}

function valuesOf(definition: Definition, text: string): string[] | undefined {
  return isTemplate(text)
    ? takeApart(text, definition)?.values
    : valuesIn(definition, text)?.map((value) => value.text);
}

function editedSteps(
  catalog: Catalog,
  file: string,
  steps: WrittenStep[],
  texts: Map<WrittenStep, string>,
): WrittenStep[] {
  if (!steps.some((step) => texts.has(step))) return steps;
  if (!isFeatureFile(file)) {
    return steps.map((step) => ({
      ...step,
      readings: readingsToKeep(step, texts).map(({ text, tags }) => ({
        text: texts.get(step) ?? text,
        tags,
      })),
    }));
  }
  const lines = splitLines(catalog.texts.get(file));
  for (const step of steps.filter((each) => texts.has(each))) {
    const { start, end } = step.range;
    const line = lines[start.line]!;
    lines[start.line] = line.slice(0, start.character) + texts.get(step) + line.slice(end.character);
  }
  return readFeatureSteps(file, lines.join('\n'), catalog.dialect).steps;
}

function whileRenamed(definition: Definition, renamed: Definition, look: () => void): void {
  const tables = [registry, ...(registry.scoped?.values() ?? [])].flatMap(
    ({ named, matched }): Map<unknown, Definition>[] => [named, matched],
  );
  const table = tables.find((each) => [...each.values()].includes(definition))!;
  const entries = [...table];
  const fill = (added: [unknown, Definition][]): void => {
    table.clear();
    for (const [key, each] of added) table.set(key, each);
    registry.version++;
  };
  fill(entries.map(([key, each]) => (each === definition ? [renamed.matcher, renamed] : [key, each])));
  try {
    look();
  } finally {
    fill(entries);
  }
}
