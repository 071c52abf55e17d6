import { pathToFileURL } from 'node:url';
import type { ClientCapabilities } from 'vscode-languageserver';
import { isFeatureFile } from '../gherkin/file-names';
import type { LoadOptions } from './package-process';
import { capabilitiesFor } from './capabilities';
import { Diagnostics } from './diagnostics';
import { answerForFeatures, registerForFeatures } from './feature-requests';
import { fileOf } from './paths';
import { createConnection, DidChangeWatchedFilesNotification, TextDocument, TextDocuments } from './protocol';
import { answerForSteps } from './step-requests';
import { Workspace } from './workspace';

const WATCHED =
  '**/{*.{feature,feature.md,js,cjs,mjs,jsx,ts,cts,mts,tsx},package.json,.mocharc.*,cucumber.*}';

/** Speaks the Language Server Protocol on standard input and output, until the editor ends the process. */
export function startServer(options: LoadOptions): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  let client: ClientCapabilities = {};
  const workspace = new Workspace(documents, options, () => {
    diagnostics.checkAll();
    if (client.workspace?.semanticTokens?.refreshSupport) {
      void Promise.resolve(connection.languages.semanticTokens.refresh()).catch(() => {});
    }
  });
  const diagnostics = new Diagnostics(connection, workspace, () => client);

  connection.onInitialize(({ capabilities, workspaceFolders, rootUri }) => {
    client = capabilities;
    const folders = workspaceFolders?.length
      ? workspaceFolders
      : [{ uri: rootUri ?? pathToFileURL('.').href }];
    for (const { uri } of folders) workspace.addRoot(uri);
    return { serverInfo: { name: 'fredastaire' }, capabilities: capabilitiesFor(client) };
  });

  connection.onInitialized(() => {
    registerForFeatures(connection, client);
    if (client.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
      void connection.client.register(DidChangeWatchedFilesNotification.type, {
        watchers: [{ globPattern: WATCHED }],
      });
    }
    if (!client.workspace?.workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      for (const { uri } of added) workspace.addRoot(uri);
      for (const { uri } of removed) void workspace.removeRoot(uri);
      diagnostics.checkAll();
    });
  });

  const withFile = (listener: (file: string) => void) => (event: { document: TextDocument }) => {
    const file = fileOf(event.document.uri);
    if (file) listener(file);
  };
  documents.onDidChangeContent(withFile((file) => diagnostics.afterEdit(file)));
  documents.onDidClose(withFile((file) => diagnostics.afterEdit(file)));
  documents.onDidSave(withFile((file) => workspace.noteSave(file)));
  connection.onDidChangeWatchedFiles(({ changes }) => {
    const files = changes.map(({ uri }) => fileOf(uri));
    workspace.noteChanges(files);
    if (!files.some(isFeatureFile)) return;
    for (const project of workspace.running()) void project.ask('forgetFiles');
    diagnostics.checkCodeSoon();
  });

  answerForSteps(connection, workspace, () => client);
  answerForFeatures(connection, workspace, () => client);
  connection.onShutdown(() => workspace.close());
  documents.listen(connection);
  connection.listen();
}
