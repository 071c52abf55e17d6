/* global require, describe, given, it, Buffer */
const { matchSnapshot } = require('fredastaire');

/** Two pixels. It is encoded in another way than its snapshot, so both must be decoded. */
const PICTURE =
  'iVBORw0KGgoAAAANSUhEUgAAAAIAAAABCAYAAAD0In+KAAAAEUlEQVR4AWP4z8Dwn4Hh/38AD/kD/dtv74kAAAAASUVORK5CYII=';

describe('Values', () => {
  given('it is set');

  it('has text', () => matchSnapshot('é\nline\n', { name: 'A name' }));
  it('has a picture', () => matchSnapshot(Buffer.from(PICTURE, 'base64')));
  it('has data', () =>
    matchSnapshot({
      primitives: [1, -0, 2n, NaN, null, undefined, true, 'a "b" \\\nc', 'a\r\nb'],
      collections: [new Map([['a', {}]]), new Set([[]]), Buffer.from([1]), new Uint16Array([2])],
      others: [
        new Date(0),
        /a\./g,
        Object.create(null),
        new (class Point {
          x = 1;
        })(),
      ],
    }));
  it('has a twin', () => matchSnapshot(1));
  it('has a twin', () => matchSnapshot(2));
  it.each([{ a: 1, b: 'x' }])('has a row', (row) => matchSnapshot(row));
});
