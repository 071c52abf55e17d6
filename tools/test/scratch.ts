import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

/** A temporary folder that goes when the process ends. */
export function scratchFolder(): string {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'fredastaire-')));
  process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}
