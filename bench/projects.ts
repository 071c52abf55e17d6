// What the generated projects are made of.
import type { Contestant } from './contestant';

export const DOT = ['--reporter', 'dot'];

export const times = <T>(count: number, make: (at: number) => T): T[] =>
  Array.from({ length: count }, (_, at) => make(at));

/** Four kinds of step take turns: literal, `{int}`, async, and a pattern that starts with a parameter. */
export const KINDS = [
  {
    name: (n: number) => `account ${n} is open`,
    text: (n: number) => `account ${n} is open`,
    fn: 'function () { tally.count++; this.open = true; }',
  },
  {
    name: (n: number) => `I put {int} items in basket ${n}`,
    text: (n: number, value: number) => `I put ${value} items in basket ${n}`,
    fn: 'function (count) { tally.count++; this.items = count; }',
  },
  {
    name: (n: number) => `order ${n} is sent`,
    text: (n: number) => `order ${n} is sent`,
    fn: 'async function () { await null; tally.count++; this.sent = true; }',
  },
  {
    name: (n: number) => `{string} is told of parcel ${n}`,
    text: (n: number, value: number) => `"user ${value}" is told of parcel ${n}`,
    fn: 'function (who) { tally.count++; this.told = who; }',
  },
];

export function definitions(count: number): [name: string, fn: string][] {
  return times(count, (at) => [KINDS[at % 4]!.name(at >> 2), KINDS[at % 4]!.fn]);
}

/** The text of a step of one kind, for the suite or scenario with this number. Every definition gets its turn. */
export const textOf = (kind: number, at: number, defined: number): string =>
  KINDS[kind]!.text(at % (defined / 4), at);

export function stepFile(count: number): string {
  return `require('fredastaire').addSteps({\n${definitions(count)
    .map(([name, fn]) => `'${name}': ${fn},`)
    .join('\n')}\n});`;
}

export function mocha(
  files: Record<string, string>,
  tests: number,
  tally: number,
  flags: string[],
): Contestant {
  const ours = 'steps.js' in files ? ['--ui', 'fredastaire', '--require', 'steps.js'] : [];
  const args = ['node_modules/mocha/bin/mocha.js', ...ours, '--timeout', '60000', ...flags];
  return { files, args, says: new RegExp(`\\s${tests} passing`), tally };
}

export function inFiles(
  count: number,
  nameOf: (file: number) => string,
  head: string,
  item: (at: number) => string,
): Record<string, string> {
  return Object.fromEntries(
    times(count / 100, (file) => [nameOf(file), head + times(100, (at) => item(file * 100 + at)).join('\n')]),
  );
}
