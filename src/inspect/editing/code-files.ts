// The code that a rename looks through.
import { isFeatureFile } from '../../gherkin/file-names';
import type { Catalog } from './catalog';
import { mentionsSteps } from './packages';
import type { Signs } from './signs';
import type { Range } from './types';

const DEFINES_STEPS = /\b(?:Given|When|Then|defineStep)\s*\(/;
const RUNS_STEPS = /\b(?:step|runScript)\s*\(/;

/** The files that are loaded, and those that speak of steps. */
export function codeFilesOf(catalog: Catalog): string[] {
  const loaded = new Set(catalog.loadedFiles());
  const hasSteps = (text: string): boolean => mentionsSteps(text) || DEFINES_STEPS.test(text);
  return catalog
    .files({ fresh: false })
    .filter((file) => loaded.has(file) || (!isFeatureFile(file) && hasSteps(catalog.texts.get(file))));
}

/** The other code that may use a definition. A test can load such a file as it runs, and hand it our functions. */
export function helpersOf(catalog: Catalog, signs: Signs): string[] {
  const known = new Set(codeFilesOf(catalog));
  return catalog.files({ fresh: false }).filter((file) => {
    if (known.has(file) || isFeatureFile(file)) return false;
    const text = catalog.texts.get(file);
    return RUNS_STEPS.test(text) || signs.mayBeIn(text);
  });
}

/** Tells whether a range of a file is the name of a definition there. */
export function definersIn(catalog: Catalog, file: string): (range: Range) => boolean {
  const startOf = ({ start }: Range): string => `${start.line}:${start.character}`;
  const ranges = [...catalog.definitionsIn(file).values()].flatMap(({ name }) => name?.range ?? []);
  const starts = new Set(ranges.map(startOf));
  return (range) => starts.has(startOf(range));
}
