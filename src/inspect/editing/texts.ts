import { existsSync, readFileSync, statSync } from 'node:fs';
import { decodeText } from '../../text/decode';
import { isCodeFile } from './packages';

/** The text of each file as the user sees it: from the editor if the file is open, and otherwise from disk. */
export class Texts {
  private readonly open = new Map<string, string>();
  private readonly saved = new Map<string, { stamp: string; text: string | undefined }>();

  set(file: string, text: string | null): void {
    if (text === null) this.open.delete(file);
    else this.open.set(file, text);
  }

  openFiles(): string[] {
    return [...this.open.keys()];
  }

  /** Empty if the file is gone or cannot be read. */
  get(file: string): string {
    return this.open.get(file) ?? this.onDisk(file) ?? '';
  }

  isUnreadable(file: string): boolean {
    return !this.open.has(file) && this.onDisk(file) === undefined && existsSync(file);
  }

  /** Without a byte-order mark, which editors do not count. Undefined if it is gone, or if a run could not read it. */
  onDisk(file: string): string | undefined {
    try {
      const { mtimeMs, size } = statSync(file);
      const stamp = `${mtimeMs} ${size}`;
      if (this.saved.get(file)?.stamp !== stamp) {
        this.saved.set(file, { stamp, text: read(file) });
      }
      return this.saved.get(file)?.text;
    } catch {
      return undefined;
    }
  }
}

/** Node loads code with bytes that are not UTF-8, as in a comment from an old editor. */
function read(file: string): string {
  const bytes = readFileSync(file);
  return isCodeFile(file) ? new TextDecoder().decode(bytes) : decodeText(bytes, file);
}
