import { closeSync, fstatSync, openSync, readdirSync, readSync, realpathSync, statSync } from 'node:fs';
import { codedError, messageOf } from '../../steps/errors';
import { workingDirectory } from '../../steps/platform';
import { showPath } from '../../steps/site';

/** Taken before a test can stub them. `readFileSync` would not do: it calls whatever `fs.openSync` is by then. */
export const unstubbed = { closeSync, fstatSync, openSync, readdirSync, readSync, realpathSync, statSync };

/** A test file may change the directory before it names its files. If that one is gone, the run's own stands. */
export function currentDirectory(): string {
  try {
    return process.cwd();
  } catch {
    return workingDirectory();
  }
}

export function readFixture(path: string): Buffer {
  try {
    return readWhole(path);
  } catch (cause) {
    const message =
      `Cannot read ${showPath(path)}, which filesAt() found: ${messageOf(cause)}. ` +
      'A file is read on first use, so use it before a test removes it or mocks the file system.';
    throw codedError('FILE_UNREADABLE', message);
  }
}

function readWhole(path: string): Buffer {
  const descriptor = unstubbed.openSync(path, 'r');
  try {
    const bytes = Buffer.alloc(unstubbed.fstatSync(descriptor).size);
    let length = 0;
    while (length < bytes.length) {
      const count = unstubbed.readSync(descriptor, bytes, length, bytes.length - length, null);
      if (count === 0) break;
      length += count;
    }
    return bytes.subarray(0, length);
  } finally {
    unstubbed.closeSync(descriptor);
  }
}
