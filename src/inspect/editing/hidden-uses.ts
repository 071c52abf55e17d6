// A rename can rewrite only the steps that it sees whole. These are the signs of others, which it would break.
import { parametersOf } from '../../../steps/matching/patterns';
import type { Definition } from '../../../steps/registry/store';
import { showPath } from '../../../steps/site';
import { isFeatureFile } from '../../gherkin/file-names';
import type { Catalog } from './catalog';
import { computedCalls, type Name } from './code';
import { mentionsSteps } from './packages';
import { splitLines } from './ranges';
import { placeOf, refuse } from './refuse';
import { fixedText, wordingOf } from './wording';
import { matchesOrNone, type WrittenStep } from './written-step';

const SCRIPT_KEYWORD = /^(?:given|when|then|thus|and|but|\*)\s+/i;
const DEFINES_STEPS = /\b(?:Given|When|Then|defineStep)\s*\(/;

export function refuseHiddenUses(catalog: Catalog, definition: Definition, name: Name): void {
  const loaded = new Set(catalog.loadedFiles());
  const use = hiddenUse(catalog, definition);
  if (use) refuse(`${use}. Rename the step by hand`);
  for (const file of codeFilesOf(catalog)) {
    const { names, members } = catalog.codeIn(file);
    const again = [...members, ...(loaded.has(file) ? [] : names)].find(({ text }) => text === name.text);
    if (again) refuse(`${placeOf({ file, range: again.range })} has its name too`);
  }
}

/** For while the new name is in the registry. A hidden use of it is one that it would take from another definition. */
export function refuseTakeovers(catalog: Catalog, renamed: Definition): void {
  const use = hiddenUse(catalog, renamed);
  if (use) refuse(`with the new name, ${use}. Choose another name`);
}

/**
 * Another run, such as another profile of cucumber-js, may load other definitions for the same steps.
 *
 * @param texts the uses, by their texts before and after the rename
 */
export function refuseOtherDefinitions(
  catalog: Catalog,
  definition: Definition,
  texts: Map<string, WrittenStep>,
): void {
  const loaded = new Set(catalog.loadedFiles());
  for (const file of codeFilesOf(catalog).filter((each) => !loaded.has(each))) {
    for (const name of catalog.codeIn(file).names.filter((each) => !each.isForOtherMethod)) {
      const [, step] = [...texts].find(([text]) => mayAccept(name, definition, text)) ?? [];
      if (!step) continue;
      const at = placeOf({ file, range: name.range });
      refuse(
        `${at} is not loaded, and may define the step at ${placeOf(step)} in another run. Rename the step by hand`,
      );
    }
  }
}

function mayAccept({ raw, text: name }: Name, like: Definition, text: string): boolean {
  const [, source, flags] = /^\/(.+)\/([a-z]*)$/.exec(raw) ?? [];
  try {
    if (source) return new RegExp(source, flags).test(text);
    if (name === text || !/[({/\\]/.test(name)) return name === text;
    return parametersOf({ ...like, matcher: name }, text) !== undefined;
  } catch {
    // Its parameter types may not be loaded either, so its plain words decide.
    const words = name
      .replace(/\{[^}]*\}|\([^)]*\)/g, ' ')
      .split(' ')
      .filter((word) => /^[^/\\]+$/.test(word));
    return (words.length > 0 || name.includes('{')) && words.every((word) => text.includes(word));
  }
}

function codeFilesOf(catalog: Catalog): string[] {
  const loaded = new Set(catalog.loadedFiles());
  const hasSteps = (text: string): boolean => mentionsSteps(text) || DEFINES_STEPS.test(text);
  return catalog
    .files({ fresh: false })
    .filter((file) => loaded.has(file) || (!isFeatureFile(file) && hasSteps(catalog.texts.get(file))));
}

/** Says where a definition may be used in a way that cannot be rewritten, if it may. */
function hiddenUse(catalog: Catalog, definition: Definition): string | undefined {
  const signs = new Signs(definition);
  return useInFeatures(catalog, signs) ?? useInScripts(catalog, signs) ?? useInCode(catalog, signs);
}

function useInFeatures(catalog: Catalog, signs: Signs): string | undefined {
  for (const file of catalog.files({ fresh: false }).filter(isFeatureFile)) {
    if (catalog.texts.isUnreadable(file)) return `${showPath(file)} cannot be read as text, and may use it`;
    const { steps, parses } = catalog.featureIn(file);
    const step = !parses && steps.find(({ text }) => text.includes('<') || signs.matches(text));
    if (step) {
      return `${showPath(file)} has a syntax error, and may use it on line ${step.range.start.line + 1}`;
    }
  }
  return undefined;
}

function useInScripts(catalog: Catalog, signs: Signs): string | undefined {
  for (const file of catalog.findOwn('**/*.txt')) {
    const lines = splitLines(catalog.texts.get(file)).map((line) => line.trim());
    const isScript =
      lines.some((line) => SCRIPT_KEYWORD.test(line)) ||
      lines.every((line) => !line || line.startsWith('#') || isDefined(line));
    const at = isScript ? lines.findIndex((line) => signs.isScriptLine(line)) : -1;
    if (at >= 0) return `the script ${showPath(file)}:${at + 1} uses it`;
  }
  return undefined;
}

function useInCode(catalog: Catalog, signs: Signs): string | undefined {
  const loaded = new Set(catalog.loadedFiles());
  const files = codeFilesOf(catalog);
  const bindings = files
    .filter((file) => mentionsSteps(catalog.texts.get(file)))
    .map((file) => catalog.codeIn(file).bindings);
  // One file may export an alias to another.
  const aliases = new Set(bindings.flatMap((each) => each.aliases));
  // What a keyword got while its file loaded is known. What `step()` will get is not.
  const openCalls = files.flatMap((file) =>
    [
      ...catalog
        .codeIn(file)
        .calls.filter(({ callee, literal }) => !literal && (callee === 'step' || !loaded.has(file))),
      ...computedCalls(catalog.texts.get(file), aliases),
    ].map(({ line, pieces }) => ({ file, line, pieces })),
  );
  const built = openCalls.find(({ pieces }) => signs.mayBeMadeOf(pieces));
  if (built) {
    return `the text of the step at ${showPath(built.file)}:${built.line} is computed, and may be this one`;
  }

  const passesTexts =
    openCalls.length > 0 ||
    bindings.some(({ handsOn }) => handsOn) ||
    files.some((file) => catalog.codeIn(file).runsScripts);
  for (const file of passesTexts ? files : []) {
    const definers = new Set([...catalog.definitionsIn(file).values()].map((each) => each.name?.range));
    const string = catalog
      .codeIn(file)
      .strings.find(
        ({ text, range }) =>
          !definers.has(range) && splitLines(text).some((line) => signs.isScriptLine(line.trim())),
      );
    if (string) return `the text at ${placeOf({ file, range: string.range })} may be run as this step`;
  }
  return undefined;
}

function isDefined(text: string): boolean {
  return matchesOrNone({ text, tags: undefined }).length > 0;
}

/** Tells whether a text, or what is known of one, may stand for a definition. */
class Signs {
  private readonly words: string[];

  constructor(private readonly definition: Definition) {
    this.words = (wordingOf(definition) ?? []).map((part) => fixedText(part)?.trim() ?? '').filter(Boolean);
  }

  matches(text: string): boolean {
    return matchesOrNone({ text, tags: undefined }).some(({ definition }) => definition === this.definition);
  }

  isScriptLine(line: string): boolean {
    const text = line.replace(SCRIPT_KEYWORD, '');
    return this.matches(text) || (/<\w+>/.test(text) && this.mayBeMadeOf(text.split(/<\w+>/)));
  }

  /** Either the pieces have all the words of the name, or the name has all the pieces. */
  mayBeMadeOf(all: string[]): boolean {
    const pieces = all.map((piece) => piece.replace(/^[\s"']+|[\s"']+$/g, '').normalize()).filter(Boolean);
    if (pieces.length === 0) return false;
    const hasWord = (word: string): boolean => pieces.some((piece) => piece.includes(word));
    return this.words.every(hasWord) || pieces.every((piece) => this.definition.name.includes(piece));
  }
}
