import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** A temporary folder that goes when the process ends. Its path has no link, as on macOS, and no short name, as on Windows. */
export function scratchFolder(): string {
  const folder = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'fredastaire-')));
  process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 }));
  return folder;
}

/** The variables that put the temporary files of a process in a folder. Windows reads `TEMP`. */
export function temporaryFilesIn(folder: string): Record<string, string> {
  return { TMPDIR: folder, TEMP: folder };
}
