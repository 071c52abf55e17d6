// A rename can rewrite only the steps that it sees whole. These are the signs of others, which it would break.
import type { Definition } from '../../../steps/registry/store';
import { showPath } from '../../../steps/site';
import { isFeatureFile } from '../../gherkin/file-names';
import type { Catalog } from './catalog';
import type { Name } from './code';
import { mentionsSteps } from './packages';
import { splitLines } from './ranges';
import { placeOf, refuse } from './refuse';
import { fixedText, wordingOf } from './wording';
import { matchesOrNone } from './written-step';

const SCRIPT_KEYWORD = /^(?:given|when|then|thus|and|but|\*)\s+/i;

export function refuseHiddenUses(catalog: Catalog, definition: Definition, name: Name): void {
  const files = catalog.files({ fresh: false });
  const signs = new Signs(definition);
  for (const file of files.filter(isFeatureFile)) refuseInFeature(catalog, file, signs);
  for (const file of catalog.findOwn('**/*.txt')) {
    const lines = splitLines(catalog.texts.get(file)).map((line) => line.trim());
    const isScript =
      lines.some((line) => SCRIPT_KEYWORD.test(line)) ||
      lines.every((line) => !line || line.startsWith('#') || isDefined(line));
    const at = isScript ? lines.findIndex((line) => signs.isScriptLine(line)) : -1;
    if (at >= 0) refuse(`the script ${showPath(file)}:${at + 1} uses it`);
  }

  const loaded = new Set(catalog.loadedFiles());
  const codeFiles = files.filter(
    (file) => loaded.has(file) || (!isFeatureFile(file) && mentionsSteps(catalog.texts.get(file))),
  );
  // What a keyword got while its file loaded is known. What `step()` will get is not.
  const openCalls = codeFiles.flatMap((file) =>
    catalog
      .codeIn(file)
      .calls.filter(({ callee, literal }) => !literal && (callee === 'step' || !loaded.has(file)))
      .map((call) => ({ file, ...call })),
  );
  const built = openCalls.find(({ pieces }) => signs.mayBeMadeOf(pieces));
  if (built) {
    refuse(`the text of the step at ${showPath(built.file)}:${built.line} is computed, and may be this one`);
  }

  const passesTexts = openCalls.length > 0 || codeFiles.some((file) => catalog.codeIn(file).runsScripts);
  for (const file of codeFiles) {
    const { names, members, strings } = catalog.codeIn(file);
    const definers = new Set([...catalog.definitionsIn(file).values()].map((each) => each.name?.range));
    const again = [...members, ...(loaded.has(file) ? [] : names)].find(({ text }) => text === name.text);
    if (again) refuse(`${placeOf({ file, range: again.range })} has its name too`);
    const string =
      passesTexts &&
      strings.find(
        ({ text, range }) =>
          !definers.has(range) && splitLines(text).some((line) => signs.isScriptLine(line.trim())),
      );
    if (string) refuse(`the text at ${placeOf({ file, range: string.range })} may be run as this step`);
  }
}

function refuseInFeature(catalog: Catalog, file: string, signs: Signs): void {
  if (catalog.texts.isUnreadable(file)) {
    refuse(`${showPath(file)} cannot be read as text, and may use it`);
  }
  const { steps, parses } = catalog.featureIn(file);
  if (parses) return;
  const step = steps.find(({ text }) => text.includes('<') || signs.matches(text));
  if (step) {
    refuse(`${showPath(file)} has a syntax error, and may use it on line ${step.range.start.line + 1}`);
  }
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
