// A rename can rewrite only the steps whose text is written out. This looks for other uses, which it would break.
import type { Definition } from '../../../steps/registry/store';
import { showPath } from '../../../steps/site';
import { isFeatureFile } from '../../gherkin/file-names';
import type { Catalog } from './catalog';
import { computedCalls, type Literal } from './code';
import { codeFilesOf, definersIn, helpersOf, NameSearch, SCRIPT_KEYWORD } from './name-search';
import { mentionsSteps } from './packages';
import { splitLines } from './ranges';
import { placeOf, refuse } from './refuse';
import { matchesOrNone, type WrittenStep } from './written-step';

const PLACEHOLDER = /<[^<>]+>/;
const PLACEHOLDER_OR_VALUE = /"[^"]*"|<[^<>]+>|-?\d+(?:\.\d+)?/;

export function refuseHiddenUses(catalog: Catalog, definition: Definition): void {
  const use = hiddenUse(catalog, definition);
  if (use) refuse(`${use}. Rename the step by hand`);
}

/** Call it while the new name is in the registry. A hidden use that matches the new name belongs to another definition. */
export function refuseTakeovers(catalog: Catalog, renamed: Definition): void {
  const use = hiddenUse(catalog, renamed);
  if (use) refuse(`with the new name, ${use}. Choose another name`);
}

/** Says where a definition may be used in a way that cannot be rewritten, if it may. */
function hiddenUse(catalog: Catalog, definition: Definition): string | undefined {
  const search = new NameSearch(definition);
  return useInFeatures(catalog, search) ?? useInScripts(catalog, search) ?? useInCode(catalog, search);
}

function useInFeatures(catalog: Catalog, search: NameSearch): string | undefined {
  for (const file of catalog.files({ fresh: false }).filter(isFeatureFile)) {
    if (catalog.texts.isUnreadable(file)) return `${showPath(file)} cannot be read as text, and may use it`;
    const { steps, parses } = catalog.featureIn(file);
    const step = !parses && steps.find(({ text }) => text.includes('<') || search.matches(text));
    if (step) {
      return `${showPath(file)} has a syntax error, and may use it on line ${step.range.start.line + 1}`;
    }
    const unfilled = steps.find(
      (each) =>
        isUnfilled(each) &&
        !search.matches(each.text) &&
        [PLACEHOLDER, PLACEHOLDER_OR_VALUE].some((gap) => search.mayBeMadeOf(each.text.split(gap))),
    );
    if (unfilled) return `the step at ${placeOf(unfilled)} has no row of examples, and may be this one`;
  }
  return undefined;
}

/** Whether a step has placeholders and no row to fill them, so that its definition cannot be looked up. */
function isUnfilled({ text, readings, doubtful }: WrittenStep): boolean {
  return PLACEHOLDER.test(text) && readings.every(({ row }) => !row) && (doubtful || !isDefined(text));
}

function useInScripts(catalog: Catalog, search: NameSearch): string | undefined {
  for (const file of catalog.findOwn('**/*.txt')) {
    const lines = splitLines(catalog.texts.get(file)).map((line) => line.trim());
    const isScript =
      lines.some((line) => SCRIPT_KEYWORD.test(line)) ||
      lines.every((line) => !line || line.startsWith('#') || isDefined(line));
    const at = isScript ? lines.findIndex((line) => search.isScriptLine(line)) : -1;
    if (at >= 0) return `the script ${showPath(file)}:${at + 1} uses it`;
  }
  return undefined;
}

function useInCode(catalog: Catalog, search: NameSearch): string | undefined {
  const files = codeFilesOf(catalog);
  const helpers = helpersOf(catalog, search);
  const bindings = files
    .filter((file) => mentionsSteps(catalog.texts.get(file)))
    .map((file) => catalog.codeIn(file).bindings);
  // One file may export an alias to another.
  const aliases = new Set(bindings.flatMap((each) => each.aliases));
  const openCalls = [
    ...files.flatMap((file) => openCallsIn(catalog, file, aliases)),
    ...helpers.flatMap((file) => openCallsOfHelper(catalog, file)),
  ];
  const built = openCalls.find(({ pieces, isUnlikely }) =>
    isUnlikely ? search.hasAllWords(pieces) : search.mayBeMadeOf(pieces),
  );
  if (built) {
    return `the text of the step at ${showPath(built.file)}:${built.line} is computed, and may be this one`;
  }

  const all = [...files, ...helpers];
  const loaded = new Set(catalog.loadedFiles());
  // The calls of the other files are known as uses.
  for (const file of all.filter((each) => !loaded.has(each) && !mentionsSteps(catalog.texts.get(each)))) {
    const literal = catalog
      .codeIn(file)
      .calls.find((call) => call.literal && search.matches(call.literal.text))?.literal;
    if (literal) {
      return `the call at ${placeOf({ file, range: literal.range })} has its text, and may or may not be a step`;
    }
  }

  const passesTexts =
    openCalls.some(({ pieces }) => pieces.length === 0) ||
    bindings.some(({ handsOn }) => handsOn) ||
    all.some((file) => catalog.codeIn(file).runsScripts);
  // A call with words of its own seldom takes its whole text from a file that has nothing to do with steps.
  const callers = new Set(openCalls.filter(({ isUnlikely }) => !isUnlikely).map(({ file }) => file));
  const near = [
    ...(callers.size > 0 ? files : []),
    ...helpers.filter((file) => callers.has(file) || catalog.codeIn(file).bindings.handsOn),
  ];
  for (const file of passesTexts ? all : near) {
    const isDefiner = definersIn(catalog, file);
    const mayRun = ({ text, range }: Literal): boolean =>
      !isDefiner(range) && splitLines(text).some((line) => search.isScriptLine(line.trim()));
    const string = catalog.codeIn(file).strings.find(mayRun);
    if (string) return `the text at ${placeOf({ file, range: string.range })} may be run as this step`;
  }
  return undefined;
}

/** A call that may run a step, and whose text is not written out. */
interface OpenCall {
  file: string;
  line: number;
  pieces: string[];
  /** Whether there is reason to think that it is about something else, so that a few shared words mean nothing. */
  isUnlikely: boolean;
}

/** Loading shows only what a keyword got this time. Another run may reach other calls, or give them other texts. */
function openCallsIn(catalog: Catalog, file: string, aliases: Set<string>): OpenCall[] {
  const computed = catalog.stepsIn(file).filter(({ form }) => form === 'computed');
  const reached = new Set(computed.map(({ range }) => range.start.line + 1));
  const calls = catalog.codeIn(file).calls.filter(({ literal }) => !literal);
  return [
    ...calls.map(({ callee, line, pieces }) => ({
      file,
      line,
      pieces,
      isUnlikely: callee !== 'step' && reached.has(line),
    })),
    ...computedCalls(catalog.texts.get(file), file, aliases).map((call) => ({
      ...call,
      file,
      isUnlikely: false,
    })),
  ];
}

/** In a file that never mentions steps, a method such as `and` is mostly another library's. */
function openCallsOfHelper(catalog: Catalog, file: string): OpenCall[] {
  const { calls, bindings } = catalog.codeIn(file);
  return [
    ...calls
      .filter(({ literal }) => !literal)
      .map(({ callee, line, pieces }) => ({ file, line, pieces, isUnlikely: callee !== 'step' })),
    ...computedCalls(catalog.texts.get(file), file, new Set(bindings.aliases)).map((call) => ({
      ...call,
      file,
      isUnlikely: true,
    })),
  ];
}

function isDefined(text: string): boolean {
  return matchesOrNone({ text, tags: undefined }).length > 0;
}
