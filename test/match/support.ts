import { expect } from 'chai';
import { assertShape, compareShape } from 'fredastaire/match';

export const seeded = { seed: 20110805, numRuns: 500 };

export const paths = (actual, shape) => compareShape(actual, shape).failures.map((failure) => failure.path);

export const messages = (actual, shape) =>
  compareShape(actual, shape).failures.map((failure) => failure.message);

export function thrownBy(fn) {
  try {
    fn();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown');
}

export const failure = (actual, shape) => thrownBy(() => assertShape(actual, shape));

/** Asserts that `fn` throws the error with this code, and that its message has the text. */
export function refuses(fn, kind, text) {
  const error = thrownBy(fn);
  expect(error.code, error.message).to.equal(`ERR_FREDASTAIRE_${kind}`);
  expect(error.message).to.include(text);
  return error;
}
