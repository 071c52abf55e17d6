import pixelmatch from 'pixelmatch';
import { PNG } from 'pngjs';
import { codedError, messageOf } from '../../steps/errors';

const MOST_PIXELS = 50_000_000;
/** Where a PNG has its width, which its height follows. */
const WIDTH_AT = 16;

export interface PictureChange {
  /** Completes "The picture differs from its snapshot: …". */
  text: string;
  /** A PNG. Pictures of different sizes have none. */
  difference?: Buffer;
}

/** @param name what an error calls it */
export function decodePicture(bytes: Buffer, name: string): PNG {
  const isPng = bytes.length >= WIDTH_AT + 8 && bytes.toString('latin1', WIDTH_AT - 4, WIDTH_AT) === 'IHDR';
  const [width, height] = isPng ? [bytes.readUInt32BE(WIDTH_AT), bytes.readUInt32BE(WIDTH_AT + 4)] : [0, 0];
  if (width * height > MOST_PIXELS) {
    const message = `${name} has ${width} × ${height} pixels, and the limit is 50 million. Compare a part of it.`;
    throw codedError('FILE_TOO_LARGE', message);
  }
  try {
    return PNG.sync.read(bytes);
  } catch (error) {
    throw codedError(
      'INVALID_SNAPSHOT',
      `${name} is no valid PNG (${isPng ? messageOf(error) : 'its start is wrong'}).`,
    );
  }
}

/** Any change of colour counts. Undefined if no more than the share `tolerance` of the pixels differ. */
export function pictureChange(expected: PNG, actual: PNG, tolerance: number): PictureChange | undefined {
  const { width, height } = expected;
  if (width !== actual.width || height !== actual.height) {
    return { text: `it has ${actual.width} × ${actual.height} pixels, and not ${width} × ${height}` };
  }
  const difference = new PNG({ width, height });
  const count = pixelmatch(expected.data, actual.data, difference.data, width, height, {
    threshold: 0,
    includeAA: true,
  });
  const share = count / (width * height);
  if (share <= tolerance) return undefined;
  const allowed = tolerance > 0 ? `, and the tolerance is ${tolerance}` : '';
  return {
    text: `${count} ${count === 1 ? 'pixel differs' : 'pixels differ'}, a share of ${Number(share.toPrecision(2))}${allowed}`,
    difference: PNG.sync.write(difference),
  };
}
