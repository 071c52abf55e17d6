// A rename can rewrite only the steps whose text is written out. This looks for other uses, which it would break.
import type { Definition } from '../../../steps/registry/store';
import { showPath } from '../../../steps/site';
import { isFeatureFile } from '../../gherkin/file-names';
import { GAP, hasWords } from '../templates/gaps';
import { spellsOut } from '../templates/lookup';
import { definitionsOf, type Catalog } from './catalog';
import { stepsNotLoaded } from './code-steps';
import {
  definersIn,
  filesToSearch,
  isScriptLine,
  longestWordOf,
  mayBeMadeOf,
  SCRIPT_KEYWORD,
  standsFor,
} from './name-search';
import { splitLines } from './ranges';
import { placeOf, refuse } from './refuse';
import { matchesOrNone, type WrittenStep } from './written-step';

const PLACEHOLDER = /<[^<>]+>/;

export function refuseHiddenUses(catalog: Catalog, definition: Definition, uses: WrittenStep[]): void {
  const use = hiddenUse(catalog, definition, uses);
  if (use) refuse(`${use}. Rename the step by hand`);
}

/** Call it while the new name is in the registry. A hidden use that matches the new name belongs to another definition. */
export function refuseTakeovers(catalog: Catalog, renamed: Definition, uses: WrittenStep[]): void {
  const use = hiddenUse(catalog, renamed, uses);
  if (use) refuse(`with the new name, ${use}. Choose another name`);
}

/** Says where a definition may be used in a way that cannot be rewritten, if it may. */
function hiddenUse(catalog: Catalog, definition: Definition, uses: WrittenStep[]): string | undefined {
  return (
    useInFeatures(catalog, definition) ??
    useInScripts(catalog, definition) ??
    useInCode(catalog, definition, uses)
  );
}

function useInFeatures(catalog: Catalog, definition: Definition): string | undefined {
  for (const file of catalog.files({ fresh: false }).filter(isFeatureFile)) {
    if (catalog.texts.isUnreadable(file)) return `${showPath(file)} cannot be read as text, and may use it`;
    const { steps, parses } = catalog.featureIn(file);
    const step = !parses && steps.find(({ text }) => text.includes('<') || standsFor(text, definition));
    if (step) {
      return `${showPath(file)} has a syntax error, and may use it on line ${step.range.start.line + 1}`;
    }
    const unfilled = steps.filter(isUnfilled).find(({ text }) => {
      const template = text.split(PLACEHOLDER).join(GAP);
      return hasWords(template) && !standsFor(text, definition) && standsFor(template, definition);
    });
    if (unfilled) return `the step at ${placeOf(unfilled)} has no row of examples, and may be this one`;
  }
  return undefined;
}

/** Whether a step has placeholders and no row to fill them, so that its definition cannot be looked up. */
function isUnfilled({ text, readings, doubtful }: WrittenStep): boolean {
  return PLACEHOLDER.test(text) && readings.every(({ row }) => !row) && (doubtful || !isDefined(text));
}

function useInScripts(catalog: Catalog, definition: Definition): string | undefined {
  for (const file of catalog.findOwn('**/*.txt')) {
    const lines = splitLines(catalog.texts.get(file)).map((line) => line.trim());
    const isScript =
      lines.some((line) => SCRIPT_KEYWORD.test(line)) ||
      lines.every((line) => !line || line.startsWith('#') || isDefined(line));
    const at = isScript ? lines.findIndex((line) => isScriptLine(line, definition)) : -1;
    if (at >= 0) return `the script ${showPath(file)}:${at + 1} uses it`;
  }
  return undefined;
}

function useInCode(catalog: Catalog, definition: Definition, uses: WrittenStep[]): string | undefined {
  const files = filesToSearch(catalog, definition);
  for (const file of files) {
    const use = useInCalls(catalog, file, definition, uses);
    if (use) return use;
  }
  // One file may run the texts of another.
  for (const file of files.some((each) => catalog.codeIn(each).passesTexts) ? files : []) {
    const isDefiner = definersIn(catalog, file);
    const text = catalog
      .codeIn(file)
      .texts.find(
        ({ value, range }) =>
          splitLines(value).some((line) => isScriptLine(line, definition)) && !isDefiner(range),
      );
    if (text) return `the text at ${placeOf({ file, range: text.range })} may be run as this step`;
  }
  return undefined;
}

function useInCalls(
  catalog: Catalog,
  file: string,
  definition: Definition,
  uses: WrittenStep[],
): string | undefined {
  const code = catalog.codeIn(file);
  if (!code.parses && longestWordOf(definition).test(catalog.texts.get(file))) {
    return `${showPath(file)} has a syntax error, and may use it`;
  }
  const computed = code.calls.find(({ parts }) =>
    mayBeMadeOf(
      parts.map(({ value }) => value),
      definition,
    ),
  );
  if (computed) {
    return `the text of the step at ${showPath(file)}:${computed.line} is computed, and may be this one`;
  }

  // The calls of a file that never mentions steps are not known as uses.
  const known = catalog.stepsIn(file);
  const others = known.length > 0 ? known.filter((step) => !uses.includes(step)) : stepsNotLoaded(file, code);
  const call = known.length === 0 && others.find((step) => definitionsOf(step).includes(definition));
  if (call) return `the call at ${placeOf(call)} has its text, and may or may not be a step`;
  // Loading shows only what a keyword got this time, and only the calls that it reached.
  const template = others.find((step) => step.form === 'template' && spellsOut(step.code!.value, definition));
  return template && `the call at ${placeOf(template)} may be this one in another run`;
}

function isDefined(text: string): boolean {
  return matchesOrNone({ text, tags: undefined }).length > 0;
}
