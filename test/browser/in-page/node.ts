// What the shared tests import from Node to make their values, as a page can give it. The product gets none of it.
/* eslint-disable @typescript-eslint/no-explicit-any */
export { inspect } from 'node-inspect-extracted';

const page = globalThis as any;

export const EventEmitter = Object.getPrototypeOf(page.Mocha.Runnable.prototype).constructor;

/** A browser has no such class of its own, and ours is known by its name. */
export class AssertionError extends Error {
  static [Symbol.hasInstance](value) {
    return value instanceof Error && value.name === 'AssertionError';
  }
}

/** `node:vm`. A frame is another realm. */
export default {
  runInNewContext(code: string, globals = {}) {
    const frame = page.document.body.appendChild(page.document.createElement('iframe'));
    return Object.assign(frame.contentWindow, globals).eval(code);
  },
};
