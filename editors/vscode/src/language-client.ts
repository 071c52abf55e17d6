import * as vscode from 'vscode';
import { LanguageClient } from 'vscode-languageclient/node';
import { settingsOf, type Package } from './packages';

/** One server takes all the packages of a workspace folder. */
export function languageClientFor(first: Package): LanguageClient {
  const { workspaceFolder, script } = first;
  const { node, serverArgs } = settingsOf(first);
  const pattern = {
    baseUri: workspaceFolder.uri.toString(),
    pattern: '**/*.{feature,feature.md,js,cjs,mjs,jsx,ts,cts,mts,tsx}',
  };
  return new LanguageClient(
    'fredastaire',
    {
      command: node,
      args: [script, 'lsp', '--stdio', ...serverArgs],
      options: { cwd: workspaceFolder.uri.fsPath },
    },
    {
      workspaceFolder,
      documentSelector: [{ scheme: 'file', pattern }],
      middleware: {
        // After an error, VS Code would hand the rename to TypeScript, which would change the name and none of its uses.
        async provideRenameEdits(document, position, newName, token, next) {
          try {
            return await next(document, position, newName, token);
          } catch (error) {
            void vscode.window.showErrorMessage((error as Error).message);
            return new vscode.WorkspaceEdit();
          }
        },
      },
    },
  );
}
