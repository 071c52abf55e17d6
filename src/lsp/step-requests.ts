// The requests about steps, which the server answers in features and in code.
import { relative } from 'node:path';
import type {
  ClientCapabilities,
  Connection,
  ServerCapabilities,
  TextDocumentIdentifier,
  TextEdit,
  WorkspaceEdit,
} from 'vscode-languageserver';
import { messageOf } from '../../steps/errors';
import { refuse } from '../inspect/editing/refuse';
import type { Edit, Place, Position, Target } from '../inspect/editing/types';
import { fileOf } from './paths';
import type { Project } from './project';
import { CompletionItemKind, InsertTextFormat, LSPErrorCodes, ResponseError } from './protocol';
import type { Workspace } from './workspace';

export const STEP_CAPABILITIES: ServerCapabilities = {
  definitionProvider: true,
  hoverProvider: true,
  referencesProvider: true,
  completionProvider: { triggerCharacters: [' ', "'", '"', '`'] },
  codeActionProvider: { codeActionKinds: ['quickfix'] },
  renameProvider: { prepareProvider: true },
};

export function answerForSteps(
  connection: Connection,
  workspace: Workspace,
  client: () => ClientCapabilities,
): void {
  /** The answers of the packages that know a document, its own first. */
  async function ask<T>(
    { uri }: TextDocumentIdentifier,
    question: (project: Project, file: string) => Promise<T | undefined>,
  ): Promise<T[]> {
    const file = fileOf(uri);
    const answers = await Promise.all(
      (await workspace.projectsOf(file)).map((project) => question(project, file)),
    );
    return answers.filter((answer) => answer !== undefined);
  }
  const targetAt = async (
    document: TextDocumentIdentifier,
    position: Position,
  ): Promise<Target | undefined> =>
    (await ask(document, (project, file) => project.ask('target', file, position)))[0];
  const locationsOf = (places: Place[]): { uri: string; range: Place['range'] }[] => {
    const distinct = new Map(
      places.map(({ file, range }) => [JSON.stringify([file, range]), { uri: workspace.uriOf(file), range }]),
    );
    return [...distinct.values()];
  };

  connection.onDefinition(async ({ textDocument, position }) =>
    locationsOf((await targetAt(textDocument, position))?.definitions ?? []),
  );

  connection.onHover(async ({ textDocument, position }) => {
    const target = await targetAt(textDocument, position);
    if (!target) return undefined;
    const takesMarkdown = client().textDocument?.hover?.contentFormat?.includes('markdown');
    const value = target.definitions.map(takesMarkdown ? describe : describePlainly).join('\n\n');
    return { range: target.range, contents: { kind: takesMarkdown ? 'markdown' : 'plaintext', value } };
  });

  connection.onReferences(async ({ textDocument, position, context }) => {
    const places = await ask(textDocument, (project, file) =>
      project.ask('references', file, position, context.includeDeclaration),
    );
    return locationsOf(places.flat());
  });

  connection.onCompletion(async ({ textDocument, position }) => {
    const [completions = []] = await ask(textDocument, (project, file) =>
      project.ask('completions', file, position),
    );
    const hasSnippets = client().textDocument?.completion?.completionItem?.snippetSupport;
    return completions.map(({ label, detail, range, snippet, text }) => ({
      label,
      detail,
      kind: CompletionItemKind.Function,
      filterText: text,
      insertTextFormat: hasSnippets ? InsertTextFormat.Snippet : InsertTextFormat.PlainText,
      textEdit: { range, newText: hasSnippets ? snippet : text },
    }));
  });

  connection.onCodeAction(async ({ textDocument, range, context }) => {
    const [fixes = []] = await ask(textDocument, (project, file) => project.ask('fixes', file, range));
    return fixes.map(({ title, edit, range: { start } }) => ({
      title,
      kind: 'quickfix',
      diagnostics: context.diagnostics.filter(
        (each) => each.source === 'fredastaire' && each.range.start.line === start.line,
      ),
      edit: workspaceEdit(workspace, [edit]),
    }));
  });

  connection.onPrepareRename(async ({ textDocument, position }) => {
    const target = await targetAt(textDocument, position);
    // On a line of other code, the rename is left to the editor's own support for the language.
    if (!target?.isExact) return null;
    // In a feature the cursor may be on the keyword, and an editor wants it inside the range.
    const start =
      position.line === target.range.start.line && position.character < target.range.start.character
        ? position
        : target.range.start;
    return { range: { start, end: target.range.end }, placeholder: target.definitions[0]!.name };
  });

  connection.onRenameRequest(async ({ textDocument, position, newName }) => {
    try {
      return workspaceEdit(workspace, await renameIn(workspace, fileOf(textDocument.uri), position, newName));
    } catch (error) {
      return new ResponseError(LSPErrorCodes.RequestFailed, messageOf(error));
    }
  });
}

function describePlainly({ name, tags, where }: Target['definitions'][number]): string {
  return `${name}\nDefined at ${where}${tags ? `, for ${tags}` : ''}`;
}

/** A name is the user's text, so it stands in a block of code that it cannot close. */
function describe({ name, tags, where }: Target['definitions'][number]): string {
  const fence = '`'.repeat(Math.max(2, ...(name.match(/`+/g) ?? []).map((run) => run.length)) + 1);
  const detail = `Defined at ${where}${tags ? `, for ${tags}` : ''}`.replace(/[\\`*_[\]<>&~]/g, '\\$&');
  return `${fence}text\n${name}\n${fence}\n${detail}`;
}

function workspaceEdit(workspace: Workspace, edits: Edit[]): WorkspaceEdit {
  const changes: Record<string, TextEdit[]> = {};
  for (const { file, range, newText } of edits) {
    (changes[workspace.uriOf(file)] ??= []).push({ range, newText });
  }
  return { changes };
}

/** Throws the reason if the step cannot be renamed. */
async function renameIn(
  workspace: Workspace,
  file: string,
  position: Position,
  newName: string,
): Promise<Edit[]> {
  const versions = (): string =>
    workspace
      .openFiles()
      .map((each) => workspace.documentOf(each)?.version)
      .join();
  const before = versions();
  const [project] = await workspace.projectsOf(file);
  if (!project) refuse('there is no defined step here');
  // Not every editor reports changes on disk, and edits that were based on an old load could damage a file.
  for (const each of workspace.running()) each.reload();
  workspace.startAll();
  await Promise.all(workspace.running().map((each) => each.settled()));

  const renaming = project.failure ? undefined : await project.ask('rename', file, position, newName);
  if (!renaming) refuse('the project does not load');
  const other = workspace.running().find((each) => each !== project && each.hasLoaded(renaming.source));
  if (other) refuse(`the package in ${relative(project.folder, other.folder)} loads its definition too`);
  if (versions() !== before) refuse('a file was edited in the meantime');
  return renaming.edits;
}
