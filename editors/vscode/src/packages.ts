import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { glob } from 'tinyglobby';
import * as vscode from 'vscode';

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
    const command = commandIn(folder);
    const script = command && scriptFor(folder);
    return script ? { folder, workspaceFolder, script, command } : [];
  });
}

/** The same choice as the language server's: a package is cucumber-js's until its own configuration names our steps. */
function commandIn(folder: string): Package['command'] | undefined {
  const names = readdirSync(folder);
  const textOf = (pattern: RegExp): string =>
    names
      .filter((name) => pattern.test(name))
      .map((name) => readFileSync(join(folder, name), 'utf8'))
      .join('\n');
  const manifest = textOf(/^package\.json$/);
  if (
    /fredastaire/.test(textOf(/^\.mocharc\./)) ||
    /"fredastaire"\s*:\s*\{|"ui"\s*:\s*"fredastaire/.test(manifest)
  ) {
    return 'test';
  }
  const hasConfiguration = names.some((name) => /^cucumber\.(?:[cm]?[jt]s|json|ya?ml)$/.test(name));
  if (hasConfiguration || (manifest.includes('"@cucumber/cucumber"') && names.includes('features'))) {
    return 'cucumber';
  }
  return manifest.includes('fredastaire') ? 'test' : undefined;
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
