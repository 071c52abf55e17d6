// What the language server asks of a loaded project, and the answers. All of it is plain data, since it passes
// between two processes. Files are real, absolute paths.
import type { GherkinParser } from '../../../steps/gherkin-library';

/** Both start at 0. A character is a UTF-16 code unit, as in a JavaScript string. */
export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Place {
  file: string;
  range: Range;
}

export interface Edit extends Place {
  newText: string;
}

export interface Problem {
  range: Range;
  kind: 'error' | 'warning' | 'unused';
  code: string;
  message: string;
  related?: (Place & { message: string })[];
}

export interface Completion {
  /** The name of the definition. */
  label: string;
  detail: string;
  range: Range;
  /** In the syntax of an editor's snippets, with a placeholder for each parameter. */
  snippet: string;
  /** The same with no placeholders, for an editor that has none, and for its filter. */
  text: string;
}

export interface Fix {
  title: string;
  /** The step that it is for. */
  range: Range;
  edit: Edit;
}

export interface Target {
  /** The step or the name that the cursor is on. */
  range: Range;
  /** False where the text is computed. The range is then a line, with other code on it too. */
  isExact: boolean;
  definitions: (Place & { name: string; tags: string | undefined; where: string })[];
}

export interface Renaming {
  edits: Edit[];
  /** The file of the definition. */
  source: string;
}

/** Gherkin's keywords, by language. */
export type Dialects = GherkinParser['dialects'];

export interface Summary {
  /** The files that the steps depend on. */
  files: string[];
  hasDefinitions: boolean;
  /** The language of a feature that names none. */
  language: string | undefined;
  dialects: Dialects;
}

export interface Questions {
  /** Sets the text that an editor has for a file. Null means that it was closed. */
  setText(file: string, text: string | null): void;
  summary(): Summary;
  /** Features have been added or removed on disk. */
  forgetFiles(): void;
  problems(file: string): Problem[];
  target(file: string, position: Position): Target | undefined;
  references(file: string, position: Position, withDefinitions: boolean): Place[];
  completions(file: string, position: Position): Completion[];
  fixes(file: string, range: Range): Fix[];
  /** Where a feature's steps have values for parameters. */
  values(file: string): Range[];
  /** Throws the reason if it cannot be done. */
  rename(file: string, position: Position, newName: string): Renaming;
}

export type Question = { [Name in keyof Questions]: [Name, ...Parameters<Questions[Name]>] }[keyof Questions];
