import type { TextEdit, WorkspaceEdit } from 'vscode-languageserver';
import type { Edit } from '../inspect/editing/types';
import type { Workspace } from './workspace';

export function workspaceEdit(workspace: Workspace, edits: Edit[]): WorkspaceEdit {
  const changes: Record<string, TextEdit[]> = {};
  for (const { file, range, newText } of edits) {
    (changes[workspace.uriOf(file)] ??= []).push({ range, newText });
  }
  return { changes };
}
