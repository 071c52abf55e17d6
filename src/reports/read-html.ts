import { dirname, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { codedError, messageOf } from '../../steps/errors';
import { fs } from '../../steps/platform';
import { isRecord } from '../record/schema';
import { RECORD_VERSION, type RunRecord } from '../record/types';
import { allAttachments } from '../record/walk';
import { decodeText, markedEncoding } from '../text/decode';
import { RECORD_OPENING } from './html';

/** The record inside an HTML report. What it throws has a message of one line. */
export function readHtml(file: string): RunRecord {
  const bytes = read(file);
  // Windows PowerShell saves redirected output as UTF-16. Our own pages have no mark, and may be too large for a string.
  const page = markedEncoding(bytes) ? Buffer.from(decodeText(bytes, file)) : bytes;
  const opening = page.indexOf(RECORD_OPENING);
  if (opening < 0) refuse(`${file} is no HTML report of fredastaire. Only those hold a run's record.`);
  const start = opening + RECORD_OPENING.length;
  const version = parseInt(page.toString('latin1', start, start + 10));
  if (version > RECORD_VERSION) {
    refuse(
      `${file} is a report of version ${version}, and this release reads version ${RECORD_VERSION}. Update fredastaire.`,
    );
  }
  const record = unpack(page.toString('latin1', page.indexOf('>', start) + 1, page.indexOf('<', start)));
  if (!isRecord(record)) refuse(`${file} is damaged: its record cannot be read. Copy or write it again.`);
  for (const each of allAttachments(record.root)) each.path &&= resolve(dirname(file), each.path);
  return record;
}

function read(file: string): Buffer {
  try {
    return fs.readFileSync(file);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return refuse(`Cannot read ${file}: ${code === 'ENOENT' ? 'there is no such file' : messageOf(error)}.`);
  }
}

function unpack(base64: string): unknown {
  try {
    return JSON.parse(gunzipSync(Buffer.from(base64, 'base64')).toString());
  } catch {
    return undefined;
  }
}

function refuse(message: string): never {
  throw codedError('INVALID_REPORT', message);
}
