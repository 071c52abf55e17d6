import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { glob } from 'tinyglobby';
import * as vscode from 'vscode';
import { commandFor } from '../../../src/inspect/editing/runner';

/** A folder in which tests run with fredastaire. */
export interface Package {
  folder: string;
  workspaceFolder: vscode.WorkspaceFolder;
  /** The script of the fredastaire that is installed for it. */
  script: string;
  command: 'test' | 'cucumber';
}

export async function findPackages(workspaceFolder: vscode.WorkspaceFolder): Promise<Package[]> {
  const root = workspaceFolder.uri.fsPath;
  const nested = await glob('**/package.json', {
    cwd: root,
    ignore: ['**/node_modules/**'],
    followSymbolicLinks: false,
  });
  const folders = new Set([root, ...nested.map((name) => dirname(join(root, name))).sort()]);
  return [...folders].flatMap((folder) => {
    const command = commandFor(folder);
    const script = command && scriptFor(folder);
    return script ? { folder, workspaceFolder, script, command } : [];
  });
}

/** `require.resolve` would remember its answer past the next install. */
function scriptFor(folder: string): string | undefined {
  const manifest = join(folder, 'node_modules/fredastaire/package.json');
  if (!existsSync(manifest)) return dirname(folder) === folder ? undefined : scriptFor(dirname(folder));
  const { bin } = JSON.parse(readFileSync(manifest, 'utf8')) as { bin: { fredastaire: string } };
  return join(dirname(manifest), bin.fredastaire);
}

export function settingsOf({ workspaceFolder }: Package): {
  node: string;
  serverArgs: string[];
  testArgs: string[];
} {
  const settings = vscode.workspace.getConfiguration('fredastaire', workspaceFolder);
  return {
    node: settings.get('node', 'node'),
    serverArgs: settings.get('serverArgs', []),
    testArgs: settings.get('testArgs', []),
  };
}
