import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { TextDocuments } from 'vscode-languageserver';
import { isFeatureFile } from '../gherkin/file-names';
import { readIfThere } from '../inspect/configuration-files';
import {
  findFiles,
  isCodeFile,
  isConfiguration,
  isPackage,
  mentionsSteps,
} from '../inspect/editing/packages';
import type { LoadOptions } from './package-process';
import { fileOf, isInside } from './paths';
import { Project } from './project';
import type { TextDocument } from './protocol';

/** The editor's folders and open files, and the packages that they belong to. */
export class Workspace {
  /** From the real path of each folder to the path that the editor has for it. */
  private readonly roots = new Map<string, string>();
  private readonly projects = new Map<string, Project>();
  /** By real path. */
  private readonly open = new Map<string, TextDocument>();
  /**
   * A hash of the text with which each file last caused a reload. An editor tells of a save as a change on disk too,
   * and a load that writes one of its own files must not start the next load for ever.
   */
  private readonly stamps = new Map<string, string>();

  constructor(
    documents: TextDocuments<TextDocument>,
    private readonly options: LoadOptions,
    private readonly onLoad: () => void,
  ) {
    documents.onDidOpen(({ document }) => {
      const file = fileOf(document.uri);
      if (file && (isFeatureFile(file) || isCodeFile(file))) this.open.set(file, document);
    });
    documents.onDidClose(({ document }) => {
      for (const [file, each] of this.open) if (each.uri === document.uri) this.open.delete(file);
    });
  }

  addRoot(uri: string): void {
    const folder = fileOf(uri);
    if (folder) this.roots.set(folder, fileURLToPath(uri));
  }

  async removeRoot(uri: string): Promise<void> {
    this.roots.delete(fileOf(uri));
    await this.stop((folder) => this.rootOf(folder) === undefined);
  }

  openFiles(): string[] {
    return [...this.open.keys()];
  }

  documentOf(file: string): TextDocument | undefined {
    return this.open.get(file);
  }

  uriOf(file: string): string {
    const root = this.rootOf(file);
    return (
      this.open.get(file)?.uri ??
      pathToFileURL(root ? join(this.roots.get(root)!, relative(root, file)) : file).href
    );
  }

  running(): Project[] {
    return [...this.projects.values()];
  }

  /**
   * The packages that know a file: those that have loaded it, or else its own. A package is loaded when one of its
   * features is opened, or code that speaks of steps.
   */
  async projectsOf(file: string): Promise<Project[]> {
    const text = this.open.get(file)?.getText();
    const folder = text === undefined ? undefined : this.packageOf(file);
    const isWanted = folder !== undefined && (isFeatureFile(file) || mentionsSteps(text ?? ''));
    const own = isWanted ? this.start(folder) : this.projects.get(folder ?? '');
    if (own && !own.isLoaded) await own.settled();
    const loaders = this.running().filter((project) => project.hasLoaded(file));
    if (loaders.length === 0) return own ? [own] : [];
    return loaders.sort((a, b) => Number(b === own) - Number(a === own));
  }

  /** The package in which a file lies, if that has been started. */
  ownProject(file: string): Project | undefined {
    return this.projects.get(this.packageOf(file) ?? '');
  }

  /** Loads the remaining packages, of which no file has been opened. */
  startAll(): void {
    for (const root of this.roots.keys()) {
      for (const manifest of findFiles(root, '**/package.json')) {
        if (isPackage(dirname(manifest))) this.start(dirname(manifest));
      }
    }
  }

  /** Reloads the packages whose steps may depend on a saved file, even if its text is the same. */
  noteSave(file: string): void {
    this.stamps.delete(file);
    this.noteChanges([file]);
  }

  /** Reloads the packages whose steps may depend on files that have changed on disk, each package once. */
  noteChanges(files: string[]): void {
    const causes = new Map(files.flatMap((file) => this.affectedBy(file).map((project) => [project, file])));
    for (const [project, file] of causes) project.reload(file);
  }

  private affectedBy(file: string): Project[] {
    if (isFeatureFile(file) || isInstalled(file)) return [];
    const text = readIfThere(file);
    const own = this.ownProject(file);
    const mayMatter =
      isConfiguration(basename(file)) ||
      (isCodeFile(file) && mentionsSteps(text)) ||
      (own?.failure !== undefined && this.open.has(file));
    const affected = this.running().filter(
      (project) =>
        project.hasLoaded(file) || project.failure?.file === file || (project === own && mayMatter),
    );
    const stamp = affected.length > 0 && createHash('sha256').update(text).digest('base64');
    if (!stamp || this.stamps.get(file) === stamp) return [];
    this.stamps.set(file, stamp);
    return affected;
  }

  /** Ends the process of each package. It forgets the folders too, so that nothing is loaded again. */
  async close(): Promise<void> {
    this.roots.clear();
    await this.stop(() => true);
  }

  private async stop(isChosen: (folder: string) => boolean): Promise<void> {
    const chosen = this.running().filter(({ folder }) => isChosen(folder));
    for (const { folder } of chosen) this.projects.delete(folder);
    await Promise.all(chosen.map((project) => project.stop()));
  }

  private start(folder: string): Project {
    const openTexts = (): Map<string, string> =>
      new Map([...this.open].map(([file, each]) => [file, each.getText()]));
    const project =
      this.projects.get(folder) ??
      new Project(folder, { options: this.options, onLoad: this.onLoad, openTexts });
    this.projects.set(folder, project);
    return project;
  }

  /** Undefined outside the workspace and in an installed package: the user has not chosen to run that code. */
  private packageOf(file: string): string | undefined {
    const root = this.rootOf(file);
    if (root === undefined || isInstalled(relative(root, file))) return undefined;
    let nearest: string | undefined;
    for (let folder = dirname(file); folder !== root && isInside(root, folder); folder = dirname(folder)) {
      if (isPackage(folder)) return folder;
      if (existsSync(join(folder, 'package.json'))) nearest ??= folder;
    }
    return isPackage(root) ? root : (nearest ?? root);
  }

  /** The innermost of the editor's folders that holds a file. */
  private rootOf(file: string): string | undefined {
    return [...this.roots.keys()]
      .filter((root) => isInside(root, file))
      .sort((a, b) => b.length - a.length)[0];
  }
}

function isInstalled(path: string): boolean {
  return /(^|[\\/])node_modules[\\/]/.test(path);
}
