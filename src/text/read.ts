import * as nodeFs from 'node:fs';
import { codedError } from '../../steps/errors';
import { MAX_BYTES, toLines, tooLarge } from './decode';

// Taken now, since a test may stub them before it runs a script.
const { closeSync, fstatSync, openSync, readSync } = nodeFs;

const REASONS: Record<string, string> = { ENOENT: 'there is no such file', EISDIR: 'it is a folder' };

/** Reads a file, or a pipe given by name, without ever holding more than the limit. */
export function readLines(file: string, name: string, inNfc = true): string[] {
  let bytes: Buffer;
  try {
    bytes = readUpTo(file, MAX_BYTES + 1);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const reason = REASONS[code ?? ''] ?? message;
    throw codedError('FILE_UNREADABLE', `Cannot read ${name}: ${reason}.`);
  }
  return toLines(bytes, name, inNfc);
}

/** Reads a stream, such as standard input, and stops at the limit. */
export async function streamLines(stream: AsyncIterable<Buffer>, name: string): Promise<string[]> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > MAX_BYTES) throw tooLarge(name);
    chunks.push(chunk);
  }
  return toLines(Buffer.concat(chunks), name);
}

function readUpTo(file: string, limit: number): Buffer {
  const descriptor = openSync(file, 'r');
  try {
    // A pipe has no size.
    const buffer = Buffer.allocUnsafe(Math.min(fstatSync(descriptor).size || limit, limit));
    let length = 0;
    while (length < buffer.length) {
      const read = readSync(descriptor, buffer, length, buffer.length - length, null);
      if (read === 0) break;
      length += read;
    }
    return buffer.subarray(0, length);
  } finally {
    closeSync(descriptor);
  }
}
