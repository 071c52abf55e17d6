// The one way to replace a file that another process may be reading.
import { dirname } from 'node:path';
import { fieldOf } from '../../steps/errors';
import { fs, makeFolder } from '../../steps/platform';

/** In milliseconds: the pauses between tries. A virus scanner lets go of a new file within that time. */
const PAUSES = [10, 20, 40, 80, 160, 320];

/** Writes a file whole, or leaves it as it is and throws. It makes the folder too. */
export function replaceFile(path: string, content: string | Uint8Array): void {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    makeFolder(dirname(path));
    fs.writeFileSync(draft, content);
    if (isRenamed(draft, path)) return;
    // Most readers let others write. Such a reader may see a part of the content, which is better than the old content.
    writeInPlace(path, content);
  } finally {
    removeDraft(draft);
  }
}

/** Windows refuses to rename over a file that any program has open. */
function isRenamed(draft: string, path: string): boolean {
  for (const pause of [0, ...PAUSES]) {
    if (pause > 0) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    try {
      fs.renameSync(draft, path);
      return true;
    } catch (error) {
      if (!mayBeHeld(error)) throw error;
    }
  }
  return false;
}

function writeInPlace(path: string, content: string | Uint8Array): void {
  try {
    fs.writeFileSync(path, content);
  } catch (cause) {
    if (!mayBeHeld(cause)) throw cause;
    const isFolder = fs.existsSync(path) && fs.statSync(path).isDirectory();
    const problem =
      'it is read-only, or another program has it open. Make it writable, or close that program';
    throw new Error(isFolder ? 'it is a folder' : problem, { cause });
  }
}

function mayBeHeld(error: unknown): boolean {
  return process.platform === 'win32' && /^E(PERM|BUSY|ACCES)$/.test(String(fieldOf(error, 'code')));
}

function removeDraft(draft: string): void {
  try {
    if (fs.existsSync(draft)) fs.rmSync(draft);
  } catch {
    // What matters is whether the file itself was written.
  }
}
