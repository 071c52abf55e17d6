// One call of `matchSnapshot`: it compares, or under `--update-snapshots`, writes.
import { codedError, kindOf, messageOf } from '../../steps/errors';
import { fs } from '../../steps/platform';
import { attach } from '../../steps/running/attach';
import type { Frame } from '../../steps/running/frame';
import { learnSecrets } from '../../steps/secrets/environment';
import { maskSecrets } from '../../steps/secrets/mask';
import { showPath } from '../../steps/site';
import { replaceFile } from '../files/replace-file';
import type { RunContext } from '../run/observers';
import { settings } from '../settings/settings';
import { decodeText, MAX_BYTES } from '../text/decode';
import { contentOf, withUnixLines, type Content } from './content';
import { pathOf } from './names';
import type { SnapshotOptions } from './options';
import { Owner } from './owners';
import { decodePicture, pictureChange } from './pictures';

const UPDATE = 'run the test with --update-snapshots';
const CONFLICT = /^<{7} .*\n[^]*^={7}\n[^]*^>{7} /m;

interface Mismatch {
  error: Error;
  attachments?: Record<string, Buffer | string | undefined>;
}

export function match(
  value: unknown,
  { name, tolerance }: SnapshotOptions,
  frame: Frame,
  runOf: (root: Mocha.Suite) => RunContext | undefined,
): void {
  const content = contentOf(value);
  if (tolerance && content.ending !== '.png') {
    throw codedError(
      'INVALID_ARGUMENT',
      'matchSnapshot() has a tolerance only for the bytes of a PNG.',
      TypeError,
    );
  }
  const owner = Owner.of(frame);
  const { id, isFirst } = owner.take(name, frame);
  const path = pathOf(id, content.ending);
  const mismatch = compare(content, path, tolerance ?? 0);
  // With a name that is used twice, the second value must equal the first.
  const mayWrite = settings().updateSnapshots?.value === true && isFirst && !owner.isKnownFailure;
  const isWritten = mismatch !== undefined && mayWrite;
  if (isWritten) write(content, path);
  runOf(owner.root)?.events.emit({ type: 'snapshot', path, isWritten });
  if (!mismatch || isWritten) return;
  for (const [label, body] of Object.entries(mismatch.attachments ?? {})) if (body) attach(label, body);
  if (isFirst) throw mismatch.error;
  const message = `This test has used the snapshot "${name}" with another value before. Give each value its own name.`;
  throw codedError('SNAPSHOT_CHANGED', message);
}

/** Throws only for a value that cannot be a snapshot. */
function compare(content: Content, path: string, tolerance: number): Mismatch | undefined {
  const actual = 'bytes' in content ? content.bytes : content.text;
  if (typeof actual === 'string' && Buffer.byteLength(actual) > MAX_BYTES) {
    throw codedError('FILE_TOO_LARGE', 'The text of a snapshot can be up to 10 MB. Compare a part of it.');
  }
  const picture = typeof actual === 'string' ? undefined : decodePicture(actual, 'The picture');
  const name = `The snapshot ${showPath(path)}`;
  if (!fs.existsSync(path)) {
    const error = codedError('SNAPSHOT_MISSING', `${name} does not exist. To write it, ${UPDATE}.`);
    return { error, attachments: { actual } };
  }
  try {
    const stored = fs.readFileSync(path);
    if (!picture) return compareText(actual as string, stored, name);
    if (stored.equals(actual as Buffer)) return undefined;
    const change = pictureChange(decodePicture(stored, name), picture, tolerance);
    if (!change) return undefined;
    const attachments = { expected: stored, actual, difference: change.difference };
    return { error: changed(`${name} does not match: ${change.text}.`), attachments };
  } catch (error) {
    const problem = kindOf(error) ? messageOf(error) : `${name} cannot be read (${messageOf(error)}).`;
    return { error: codedError('INVALID_SNAPSHOT', `${problem} Restore it, or ${UPDATE}.`) };
  }
}

/** A file has one more line break at its end than its text, since an editor would add that. */
function compareText(actual: string, stored: Buffer, name: string): Mismatch | undefined {
  const expected = withUnixLines(decodeText(stored, name, 'UTF-8', '')).replace(/\n$/, '');
  if (expected === actual) return undefined;
  if (CONFLICT.test(expected)) {
    throw codedError('INVALID_SNAPSHOT', `${name} has the markers of a merge conflict.`);
  }
  return { error: Object.assign(changed(`${name} does not match.`), { actual, expected, showDiff: true }) };
}

function changed(problem: string): Error {
  return codedError('SNAPSHOT_CHANGED', `${problem} If the change is right, ${UPDATE}.`);
}

/** It is written whole, since a repeat on another worker may be reading it. */
function write(content: Content, path: string): void {
  learnSecrets();
  if ('text' in content && maskSecrets(content.text) !== content.text) {
    const message =
      'The value holds a secret from the environment, which must not be stored. Take it out of the value.';
    throw codedError('INVALID_SNAPSHOT', message);
  }
  try {
    replaceFile(path, 'bytes' in content ? content.bytes : `${content.text}\n`);
  } catch (error) {
    throw codedError(
      'INVALID_SNAPSHOT',
      `The snapshot ${showPath(path)} cannot be written: ${messageOf(error)}`,
    );
  }
}
