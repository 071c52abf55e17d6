import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { locateDefinition } from '../../../steps/failures/source';
import { allDefinitions, type Definition } from '../../../steps/registry/store';
import { locate, type Location } from '../../../steps/site';
import { takeWarnings, type Warning } from '../../../steps/warnings';
import { isFeatureFile } from '../../gherkin/file-names';
import { decodeText } from '../../text/decode';
import { groupBy } from '../../text/group-by';
import { readCode, type Code } from '../code/code';
import type { Name } from '../code/names';
import { replacedBy } from '../judge';
import type { Use } from '../uses';
import { stepsAsEdited, stepsAsLoaded, stepsNotLoaded, type CodeFile, type Declared } from './code-steps';
import { readFeatureSteps, type Dialect, type FeatureSteps } from './feature-steps';
import { findFiles, isCodeFile, isPackage, mentionsSteps } from './packages';
import { splitLines, wholeLine } from './ranges';
import type { Place } from './types';
import { matchesOrNone, type WrittenStep } from './written-step';

/** Most of an application's files have none of this, and need not be parsed. */
const MAY_CALL = /fredastaire|\b(?:step|given|thus)\b|\b(?:when|and|but)\s*\(/;

/** What loading a project has shown. Its definitions are in the registry. */
export interface Loaded {
  folder: string;
  /** The features that its configuration names. They are read here, so that one which is broken stops nothing. */
  features: string[];
  /** The project's own modules, JSON included. */
  code: string[];
  declared: Iterable<Use>;
  dialect: Dialect;
}

interface LoadedFile {
  text: string;
  declared: Declared[];
  /** With the line of the call that added each. */
  definitions: Map<Definition, number>;
  warnings: Warning[];
  read?: CodeFile;
  steps?: WrittenStep[];
}

/** A definition in the present text of its file. */
export interface WrittenDefinition extends Place {
  definition: Definition;
  /** Undefined if its name is not written at the call that adds it, as when it is made in a loop. */
  name: Name | undefined;
}

/** What is defined in a loaded project and where it is used, in the texts that the user has now. */
export class Catalog {
  readonly texts = new Texts();
  readonly folder: string;
  readonly dialect: Dialect;
  private readonly loaded = new Map<string, LoadedFile>();
  private readonly namedFeatures: string[];
  private readonly sources = new Map<Definition, string>();
  private listed: string[] | undefined;

  constructor({ folder, features, code, declared, dialect }: Loaded) {
    this.folder = folder;
    this.dialect = dialect;
    this.namedFeatures = features;
    for (const file of code) this.noteLoaded(file);
    for (const { site, ...use } of declared) {
      const at = locate(site);
      if (at) this.noteLoaded(at.file)?.declared.push({ ...use, line: at.line });
    }
    for (const definition of allDefinitions().flatMap((each) => [each, ...replacedBy(each)])) {
      const { file, line }: Location = locate(definition.site) ?? { file: '', line: 0 };
      this.sources.set(definition, file);
      this.noteLoaded(file)?.definitions.set(definition, line);
    }
    for (const warning of takeWarnings()) {
      this.loaded.get(resolve(folder, warning.file))?.warnings.push(warning);
    }
  }

  /** The text is kept now, since the file may be saved again with a mistake while this load stays in use. */
  private noteLoaded(file: string): LoadedFile | undefined {
    const text = this.loaded.has(file) || !isCodeFile(file) ? undefined : this.texts.onDisk(file);
    if (text !== undefined) {
      this.loaded.set(file, { text, declared: [], definitions: new Map(), warnings: [] });
    }
    return this.loaded.get(file);
  }

  loadedFiles(): string[] {
    return [...this.loaded.keys()];
  }

  /** Whether a file was loaded, and has another text now. */
  isEdited(file: string): boolean {
    const plain = (text: string): string => text.replace(/^\uFEFF|\r(?=\n)|[\r\n]+$/g, '');
    const [then, now] = [this.loaded.get(file)?.text, this.texts.get(file)];
    return then !== undefined && then !== now && plain(then) !== plain(now);
  }

  warningsOf(file: string): Warning[] {
    return this.isEdited(file) ? [] : (this.loaded.get(file)?.warnings ?? []);
  }

  readonly featureIn = this.cached((file, text): FeatureSteps => readFeatureSteps(file, text, this.dialect));

  readonly codeIn = this.cached((file, text): Code => {
    const loaded = this.loaded.get(file);
    return loaded?.text === text ? asRead(loaded, file).code : readCode(text, file);
  });

  private readonly codeStepsIn = this.cached((file, text): WrittenStep[] => {
    const loaded = this.loaded.get(file);
    if (!loaded) return mentionsSteps(text) ? stepsNotLoaded(file, this.codeIn(file)) : [];
    if (loaded.declared.length === 0 && !MAY_CALL.test(text)) return [];
    if (!this.isEdited(file)) return stepsAsLoaded(file, { text, code: this.codeIn(file) }, loaded.declared);
    loaded.steps ??= stepsAsLoaded(file, asRead(loaded, file), loaded.declared);
    return stepsAsEdited(file, this.codeIn(file), loaded.steps);
  });

  stepsIn(file: string): WrittenStep[] {
    return isFeatureFile(file) ? this.featureIn(file).steps : this.codeStepsIn(file);
  }

  readonly definitionsIn = this.cached((file, text): Map<Definition, WrittenDefinition> => {
    const loaded = this.loaded.get(file);
    const found = new Map<Definition, WrittenDefinition>();
    if (!loaded?.definitions.size) return found;
    const [then, now] = [byText(asRead(loaded, file).code.names), byText(this.codeIn(file).names)];
    const lines = splitLines(text);
    for (const [definition, line] of loaded.definitions) {
      const written = then.get(definition.name) ?? [];
      const fitting = written.filter(({ callLines }) => callLines.includes(line));
      // Edits move a name, so it is known by its rank among the names with the same text.
      const name =
        fitting.length === 1 ? now.get(definition.name)?.[written.indexOf(fitting[0]!)] : undefined;
      const range = name?.range ?? wholeLine(lines, (locateDefinition(definition)?.line ?? line) - 1);
      found.set(definition, { file, range, definition, name });
    }
    return found;
  });

  /** The file with the call that added a definition. Empty if that is not known. */
  sourceOf(definition: Definition): string {
    return this.sources.get(definition) ?? '';
  }

  /** Undefined for a definition with no file, as from `eval`. */
  placeOf(definition: Definition): WrittenDefinition | undefined {
    return this.definitionsIn(this.sourceOf(definition)).get(definition);
  }

  /** The loaded files, and all other features and code of the package: another run may load those too. */
  files({ fresh }: { fresh: boolean }): string[] {
    if (fresh || !this.listed) {
      this.listed = this.findOwn('**/*.{feature,feature.md,js,cjs,mjs,jsx,ts,cts,mts,tsx}');
    }
    const open = this.texts.openFiles().filter((file) => this.owns(file));
    return [...new Set([...this.loaded.keys(), ...this.namedFeatures, ...this.listed, ...open])];
  }

  forgetFiles(): void {
    this.listed = undefined;
  }

  findOwn(glob: string): string[] {
    const known = new Map<string, boolean>();
    return findFiles(this.folder, glob, { dot: true }).filter((file) => this.owns(file, known));
  }

  /** Whether a file lies in this package, and not in another package inside it. */
  owns(file: string, known = new Map<string, boolean>()): boolean {
    const folder = dirname(file);
    if (folder === this.folder || folder === file) return folder === this.folder;
    if (!known.has(folder)) {
      known.set(folder, !folder.endsWith('node_modules') && this.owns(folder, known) && !isPackage(folder));
    }
    return known.get(folder)!;
  }

  private readonly usedIn = this.cached(
    (file): Set<Definition> => new Set(this.stepsIn(file).flatMap(definitionsOf)),
  );

  /** The steps that stand for one of these definitions. */
  usesOf(definitions: Definition[]): WrittenStep[] {
    return this.files({ fresh: true })
      .filter((file) => definitions.some((each) => this.usedIn(file).has(each)))
      .flatMap((file) => this.stepsIn(file))
      .filter((step) => definitionsOf(step).some((each) => definitions.includes(each)));
  }

  unusedAmong(definitions: Iterable<Definition>): Set<Definition> {
    const unused = new Set(definitions);
    for (const file of unused.size > 0 ? this.files({ fresh: false }) : []) {
      for (const definition of this.usedIn(file)) unused.delete(definition);
    }
    return unused;
  }

  /** Makes a function of a file that is worked out again only when the file's text has changed. */
  private cached<T>(read: (file: string, text: string) => T): (file: string) => T {
    const known = new Map<string, { text: string; value: T }>();
    return (file) => {
      const text = this.texts.get(file);
      if (known.get(file)?.text !== text) known.set(file, { text, value: read(file, text) });
      return known.get(file)!.value;
    };
  }
}

export function definitionsOf({ readings }: WrittenStep): Definition[] {
  return [...new Set(readings.flatMap(matchesOrNone).map(({ definition }) => definition))];
}

function asRead(loaded: LoadedFile, file: string): CodeFile {
  return (loaded.read ??= { text: loaded.text, code: readCode(loaded.text, file) });
}

function byText(names: Name[]): Map<string, Name[]> {
  return groupBy(names, ({ text }) => text);
}

/** The text of each file as the user sees it: from the editor if the file is open, and otherwise from disk. */
export class Texts {
  private readonly open = new Map<string, string>();
  private readonly saved = new Map<string, { stamp: string; text: string | undefined }>();

  set(file: string, text: string | null): void {
    if (text === null) this.open.delete(file);
    else this.open.set(file, text);
  }

  openFiles(): string[] {
    return [...this.open.keys()];
  }

  /** Empty if the file is gone or cannot be read. */
  get(file: string): string {
    return this.open.get(file) ?? this.onDisk(file) ?? '';
  }

  isUnreadable(file: string): boolean {
    return !this.open.has(file) && this.onDisk(file) === undefined && existsSync(file);
  }

  /** Without a byte-order mark, which editors do not count. Undefined if it is gone, or if a run could not read it. */
  onDisk(file: string): string | undefined {
    try {
      const { mtimeMs, size } = statSync(file);
      const stamp = `${mtimeMs} ${size}`;
      if (this.saved.get(file)?.stamp !== stamp) {
        this.saved.set(file, { stamp, text: read(file) });
      }
      return this.saved.get(file)?.text;
    } catch {
      return undefined;
    }
  }
}

/** Node loads code with bytes that are not UTF-8, as in a comment from an old editor. */
function read(file: string): string {
  const bytes = readFileSync(file);
  return isCodeFile(file) ? new TextDecoder().decode(bytes) : decodeText(bytes, file);
}
