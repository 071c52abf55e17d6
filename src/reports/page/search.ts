import type { DefinitionRecord, ErrorRecord, Place, StepRecord, SuiteRecord } from '../../record/types';
import { projectOfTest, titlePath, visitSteps } from '../../record/walk';
import { gistOf, placeText, stepText } from '../words';
import { shownText } from './attachment';
import { statusBadges, workerText } from './badges';
import type { Entry } from './entries';
import type { Route } from './route';

type Texts = (string | undefined)[];

/**
 * The tests that pass the search and the filters for project, tag and file. A test must have each word of the search, or each
 * phrase in quotes.
 */
export function narrow(entries: Entry[], route: Route, textOf: (entry: Entry) => string): Entry[] {
  const { q, project, tag, file } = route;
  const terms = termsOf(q);
  return entries.filter(
    (entry) =>
      (!project || projectOfTest(entry) === project) &&
      (!tag || entry.test.tags.includes(tag)) &&
      (!file || entry.test.file === file) &&
      terms.every((term) => textOf(entry).includes(term)),
  );
}

/**
 * The tests to put first: those whose own title has the whole search, and then those that have it with their suites'
 * titles. None if all match alike, so that they stay in their suites.
 */
export function titleMatches(entries: Entry[], q: string | undefined): Entry[] {
  const phrase = termsOf(q).join(' ');
  if (!phrase) return [];
  const own = new Set(entries.filter(({ test }) => fold(test.title).includes(phrase)));
  const inPath = entries.filter((entry) => !own.has(entry) && fold(titlePath(entry)).includes(phrase));
  return own.size === entries.length || inPath.length === entries.length ? [] : [...own, ...inPath];
}

/** Gives all that the page shows of a test, in lower case. The first search makes each text, so a page opens quickly. */
export function searchTexts(
  definitions: DefinitionRecord[],
  descriptions: Map<string, string>,
): (entry: Entry) => string {
  const placed = (place: Place | undefined): Texts =>
    place ? [placeText(place), descriptions.get(`${place.file}:${place.line}`)] : [];
  const ofSuite = remembered(({ place, before, after }: SuiteRecord) =>
    joined([...placed(place), ...stepTexts([...before, ...after], definitions)]),
  );
  return remembered((entry: Entry) => {
    const { test, suites } = entry;
    const attempts = test.attempts.flatMap((attempt) => [
      workerText(test, attempt),
      ...stepTexts(attempt.steps, definitions),
      ...attempt.errors.flatMap(errorTexts),
    ]);
    const badges = statusBadges(entry).map(([, label]) => label);
    const row = [titlePath(entry), test.example, test.file, gistOf(test), ...test.tags, ...badges];
    return [joined([...row, ...placed(test.place), ...attempts]), ...suites.map(ofSuite)].join('\n');
  });
}

function stepTexts(steps: StepRecord[], definitions: DefinitionRecord[]): Texts {
  const texts: Texts = [];
  visitSteps(steps, (step) => {
    const { place, data, output, error, attachments = [] } = step;
    const defined = definitions[step.definition ?? -1]?.place;
    texts.push(stepText(step), data, output);
    texts.push(place && placeText({ ...place, row: undefined }), defined && placeText(defined));
    if (error) texts.push(...errorTexts(error));
    for (const attachment of attachments) texts.push(attachment.name, shownText(attachment));
  });
  return texts;
}

/** Of the source, only the line that threw counts. Those around it belong to other steps and tests. */
function errorTexts({ name, message, diff, trace, source, causes = [] }: ErrorRecord): Texts {
  const thrown = source ? [placeText(source.place), source.lines[source.place.line - source.first]] : [];
  return [
    `${name}: ${message}`,
    diff?.actual,
    diff?.expected,
    trace,
    ...thrown,
    ...causes.flatMap(errorTexts),
  ];
}

function termsOf(q = ''): string[] {
  return [...fold(q).matchAll(/"([^"]+)"|[^\s"]+/g)].map(([word, phrase]) => phrase ?? word);
}

function joined(texts: Texts): string {
  return fold(texts.filter(Boolean).join('\n'));
}

function fold(text: string): string {
  return text.normalize().toLowerCase();
}

function remembered<Key extends object>(make: (key: Key) => string): (key: Key) => string {
  const texts = new WeakMap<Key, string>();
  return (key) => {
    const text = texts.get(key) ?? make(key);
    texts.set(key, text);
    return text;
  };
}
