import { Catalog, type Loaded } from './catalog';
import { completionsAt } from './completion';
import { fixesIn } from './fixes';
import { referencesAt, targetAt, valueRanges } from './navigation';
import { Problems } from './problems';
import { rename } from './rename';
import type { Questions } from './types';

/** What an editor can ask of the project that this process has loaded. */
export function questionsAbout(loaded: Loaded): Questions {
  const catalog = new Catalog(loaded);
  const problems = new Problems(catalog);
  return {
    setText(file, text) {
      catalog.texts.set(file, text);
      // A closed file may be new on disk, and so be missing from the list of files.
      if (text === null) catalog.forgetFiles();
    },
    forgetFiles: () => catalog.forgetFiles(),
    summary: () => ({
      files: [...new Set([...loaded.code, ...catalog.loadedFiles()])],
      language: loaded.dialect.language,
    }),
    problems: (file) => problems.in(file),
    target: (file, position) => targetAt(catalog, file, position),
    references: (file, position, withDefinitions) => referencesAt(catalog, file, position, withDefinitions),
    completions: (file, position) => completionsAt(catalog, file, position),
    fixes: (file, range) => fixesIn(catalog, file, range),
    values: (file) => valueRanges(catalog, file),
    rename: (file, position, newName) => rename(catalog, file, position, newName),
  };
}
