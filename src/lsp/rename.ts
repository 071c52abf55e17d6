import { relative } from 'node:path';
import { refuse } from '../inspect/editing/refuse';
import type { Edit, Position } from '../inspect/editing/types';
import type { Workspace } from './workspace';

/** Throws the reason if the step cannot be renamed. */
export async function renameIn(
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
