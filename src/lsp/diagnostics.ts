import type { ClientCapabilities, Connection, Diagnostic } from 'vscode-languageserver';
import { isFeatureFile } from '../gherkin/file-names';
import { rangeOn, splitLines, wholeLine } from '../inspect/editing/ranges';
import type { Problem } from '../inspect/editing/types';
import { fitDiagnostics } from './capabilities';
import type { Project } from './project';
import { DiagnosticSeverity, DiagnosticTag, MessageType, ShowMessageNotification } from './protocol';
import type { Workspace } from './workspace';

/** An edit of one file may make a definition in another unused. That can wait for a pause in the typing. */
const PAUSE_MS = 300;
const SOURCE = 'fredastaire';

/** Keeps the editor's diagnostics up to date: those of open files, and that of a file which does not load. */
export class Diagnostics {
  /** By file, whether it has changed again while it was being checked. */
  private readonly checking = new Map<string, boolean>();
  /** From each file that has diagnostics to the URI that they were sent for. */
  private readonly shown = new Map<string, string>();
  /** The packages of which the user knows that they have no steps. */
  private readonly toldOfNoSteps = new WeakSet<Project>();
  private pause: NodeJS.Timeout | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly workspace: Workspace,
    private readonly client: () => ClientCapabilities,
  ) {}

  afterEdit(file: string): void {
    void this.check(file);
    this.checkCodeSoon();
  }

  checkCodeSoon(): void {
    clearTimeout(this.pause);
    this.pause = setTimeout(() => {
      for (const file of this.workspace.openFiles()) if (!isFeatureFile(file)) void this.check(file);
    }, PAUSE_MS);
  }

  checkAll(): void {
    const failing = this.workspace.running().flatMap(({ failure }) => failure?.file ?? []);
    for (const file of new Set([...this.workspace.openFiles(), ...failing, ...this.shown.keys()])) {
      void this.check(file);
    }
  }

  /** Keystrokes that come while a file is being checked are checked together. */
  private async check(file: string): Promise<void> {
    if (this.checking.has(file)) return void this.checking.set(file, true);
    try {
      do {
        this.checking.set(file, false);
        const version = this.workspace.documentOf(file)?.version;
        const diagnostics = await this.diagnosticsOf(file);
        if (this.checking.get(file)) continue;
        const uri = this.shown.get(file) ?? this.workspace.uriOf(file);
        if (diagnostics.length > 0) this.shown.set(file, uri);
        else this.shown.delete(file);
        void this.connection.sendDiagnostics(fitDiagnostics(this.client(), { uri, version, diagnostics }));
      } while (this.checking.get(file));
    } catch (error) {
      this.connection.console.error(`Checking ${file} failed: ${String(error)}`);
    } finally {
      this.checking.delete(file);
    }
  }

  private async diagnosticsOf(file: string): Promise<Diagnostic[]> {
    const projects = this.workspace.documentOf(file) ? await this.workspace.projectsOf(file) : [];
    const answers = await Promise.all(projects.map((project) => this.problemsIn(file, project)));
    // In a file that several packages load, a definition is unused only if none of them uses it.
    const [first = [], ...others] = answers;
    const keyOf = ({ range, code }: Problem): string => JSON.stringify([range, code]);
    const keysOfOthers = others.map((problems) => new Set(problems.map(keyOf)));
    const problems = first.filter((each) => keysOfOthers.every((keys) => keys.has(keyOf(each))));
    const failures = this.workspace
      .running()
      .flatMap((project) => this.failureIn(file, project, projects.includes(project)));
    return [...failures, ...problems.map((problem) => this.diagnosticOf(problem))];
  }

  /** With no definition at all, the fault is in how the package is loaded, and not in each of its steps. */
  private async problemsIn(file: string, project: Project): Promise<Problem[]> {
    const problems = await project.ask('problems', file);
    if (!problems) return [];
    if (project.summary?.hasDefinitions) {
      this.toldOfNoSteps.delete(project);
      return problems;
    }
    const others = problems.filter(({ code }) => code !== 'ERR_FREDASTAIRE_UNDEFINED_STEP');
    if (others.length < problems.length && !this.toldOfNoSteps.has(project)) {
      this.toldOfNoSteps.add(project);
      const message = noStepsIn(project);
      // `window.showWarningMessage` would send a request, which not every editor takes.
      void this.connection.sendNotification(ShowMessageNotification.type, {
        type: MessageType.Warning,
        message,
      });
    }
    return others;
  }

  private failureIn(file: string, { failure, isLoaded }: Project, isOwn: boolean): Diagnostic[] {
    // With no good load, a file with no diagnostics would look as if it had been checked.
    if (!failure || (failure.file !== file && (isLoaded || !isOwn))) return [];
    const line = failure.file === file ? failure.line : 0;
    const text = this.workspace.documentOf(file)?.getText();
    const place = { uri: this.workspace.uriOf(failure.file), range: rangeOn(failure.line, 0, 0) };
    const outcome = isLoaded ? 'the steps of the last good load stay in use' : 'no step is checked';
    return [
      {
        range: text === undefined ? place.range : wholeLine(splitLines(text), line),
        severity: DiagnosticSeverity.Error,
        source: SOURCE,
        code: 'load',
        message: `The project does not load, so ${outcome}.\n${failure.message}`,
        ...(failure.file !== file && {
          relatedInformation: [{ location: place, message: 'Loading stopped here' }],
        }),
      },
    ];
  }

  private diagnosticOf({ range, kind, code, message, related }: Problem): Diagnostic {
    const severities = {
      error: DiagnosticSeverity.Error,
      warning: DiagnosticSeverity.Warning,
      unused: DiagnosticSeverity.Hint,
    };
    return {
      range,
      severity: severities[kind],
      source: SOURCE,
      code,
      message,
      tags: kind === 'unused' ? [DiagnosticTag.Unnecessary] : undefined,
      relatedInformation: related?.map((each) => ({
        location: { uri: this.workspace.uriOf(each.file), range: each.range },
        message: each.message,
      })),
    };
  }
}

function noStepsIn({ folder, isCucumber }: Project): string {
  const advice = isCucumber
    ? "Name your step files in cucumber-js's configuration or in the script that runs it, or give fredastaire lsp the flags of cucumber-js, such as --import or --profile."
    : 'Name your step files in the setting "steps" of package.json, or under "require" in .mocharc.';
  return `fredastaire found no step definitions in ${folder}, so it marks no step there as undefined. ${advice}`;
}
