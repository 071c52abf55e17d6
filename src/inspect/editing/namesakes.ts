// Other code that has a step's name, or that defines the same steps. A rename would leave that code behind.
import { parametersOf } from '../../../steps/matching/patterns';
import type { Definition } from '../../../steps/registry/store';
import type { Name } from '../code/names';
import { isTemplate } from '../templates/gaps';
import { resembles } from '../templates/lookup';
import type { Catalog } from './catalog';
import { codeFilesOf, definersIn, filesToSearch } from './name-search';
import { placeOf, refuse } from './refuse';
import type { WrittenStep } from './written-step';

export function refuseNamesakes(catalog: Catalog, definition: Definition, name: Name): void {
  const loaded = new Set(catalog.loadedFiles());
  for (const file of codeFilesOf(catalog)) {
    const { names, keys } = catalog.codeIn(file);
    const again = [...keys, ...(loaded.has(file) ? [] : names)].find(({ text }) => text === name.text);
    if (again) refuse(`${placeOf({ file, range: again.range })} has its name too. Rename the step by hand`);
  }
  refuseTakenMembers(catalog, definition, name);
}

/** Code that has the object of definitions can take one by its key. Otherwise such a key is another object's. */
function refuseTakenMembers(catalog: Catalog, definition: Definition, name: Name): void {
  const files = filesToSearch(catalog, definition);
  if (!name.isShared && !files.some((file) => /\bgetSteps\b/.test(catalog.texts.get(file)))) return;
  for (const file of files) {
    const { members, names, texts } = catalog.codeIn(file);
    const isDefiner = definersIn(catalog, file);
    const again = [...members, ...names, ...texts.map(({ value, range }) => ({ text: value, range }))].find(
      ({ text, range }) => text === name.text && !isDefiner(range),
    );
    if (again) {
      const at = placeOf({ file, range: again.range });
      refuse(
        `${at} has its name too, and may take it from the object that defines it. Rename the step by hand`,
      );
    }
  }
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
    if (isTemplate(text)) {
      return resembles(text, { ...like, matcher: source ? new RegExp(source, flags) : name });
    }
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
