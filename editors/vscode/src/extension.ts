// The extension is thin: the project's own fredastaire knows the steps and the tests. VS Code activates it only in a
// trusted workspace, as package.json asks.
import { sep } from 'node:path';
import * as vscode from 'vscode';
import type { LanguageClient } from 'vscode-languageclient/node';
import { languageClientFor } from './language-client';
import { findPackages } from './packages';
import { runTests } from './run-tests';
import { TestTree } from './test-tree';

const HOLDS_TESTS =
  /\.(?:feature(?:\.md)?|[cm]?[jt]sx?)$|[\\/](?:package\.json|\.mocharc\.\w+|cucumber\.\w+)$/;

let clients: LanguageClient[] = [];
let trees: TestTree[] = [];

export function activate({ subscriptions }: vscode.ExtensionContext): void {
  const controller = vscode.tests.createTestController('fredastaire', 'fredastaire');
  const runAll = async (request: vscode.TestRunRequest): Promise<void> => {
    const run = controller.createTestRun(request);
    try {
      for (const tree of trees) await runTests(tree, request, run);
    } finally {
      run.end();
    }
  };
  controller.createRunProfile('Run', vscode.TestRunProfileKind.Run, runAll, true);
  controller.createRunProfile('Debug', vscode.TestRunProfileKind.Debug, runAll, true);
  controller.refreshHandler = () => refresh(trees);

  let starting = Promise.resolve();
  const restart = (): Promise<void> =>
    (starting = starting
      .then(deactivate)
      .then(() => start(controller))
      .catch((error: Error) => void vscode.window.showErrorMessage(`fredastaire: ${error.message}`)));
  // Only what the user does counts. A project that writes files as it loads would otherwise be listed for ever.
  const afterChange = (uris: readonly vscode.Uri[]): void => {
    const files = uris.map(({ fsPath }) => fsPath).filter((file) => HOLDS_TESTS.test(file));
    void refresh(trees.filter(({ target }) => files.some((file) => file.startsWith(target.folder + sep))));
  };
  subscriptions.push(
    controller,
    vscode.commands.registerCommand('fredastaire.restart', restart),
    vscode.workspace.onDidChangeWorkspaceFolders(restart),
    vscode.workspace.onDidChangeConfiguration(
      (event) => event.affectsConfiguration('fredastaire') && restart(),
    ),
    vscode.workspace.onDidSaveTextDocument(({ uri }) => afterChange([uri])),
    vscode.workspace.onDidDeleteFiles(({ files }) => afterChange(files)),
    vscode.workspace.onDidRenameFiles(({ files }) => afterChange(files.map(({ newUri }) => newUri))),
  );
  void restart();
}

async function refresh(chosen: TestTree[]): Promise<void> {
  for (const tree of chosen) tree.refresh();
  await Promise.all(chosen.map((tree) => tree.settled()));
}

async function start(controller: vscode.TestController): Promise<void> {
  for (const folder of vscode.workspace.workspaceFolders ?? []) {
    const packages = await findPackages(folder);
    trees.push(...packages.map((each) => new TestTree(controller, each)));
    if (packages[0]) clients.push(languageClientFor(packages[0]));
  }
  await Promise.all(clients.map((client) => client.start()));
}

export async function deactivate(): Promise<void> {
  for (const tree of trees) tree.dispose();
  const stopping = clients.map((client) => client.dispose());
  [clients, trees] = [[], []];
  await Promise.allSettled(stopping);
}
