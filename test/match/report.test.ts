import { expect } from 'chai';
import {
  absent,
  allOf,
  anyOf,
  arrayOf,
  assertShape,
  compareShape,
  explain,
  including,
  not,
  optional,
} from 'fredastaire/match';
import { AssertionError } from 'node:assert';
import sinon from 'sinon';
import { z } from 'zod';
import { lines } from '../support/project';
import { failure, messages, paths } from './support';

describe('compareShape', () => {
  it('reports each check as data', () => {
    const { passed, checks, failures } = compareShape(
      { id: 7, tags: ['a'] },
      { id: Number, tags: [/b/], x: 1 },
    );
    expect(passed).to.equal(false);
    expect(checks).to.eql([
      { path: 'id', passed: true, actual: 7, expected: Number, message: 'is a number' },
      {
        path: 'tags[0]',
        passed: false,
        actual: 'a',
        expected: /b/,
        message: "expected a string matching /b/, found 'a'",
      },
      { path: 'x', passed: false, actual: undefined, expected: 1, message: 'expected 1, found nothing' },
    ]);
    expect(failures).to.eql(checks.slice(1));
  });

  it('writes paths as JavaScript does', () => {
    const shape = { größe: 1, 'a.b': 1, '@id': 1, 0: 1, [Symbol('s')]: 1 };
    expect(paths([{}], [shape])).to.eql([
      "[0]['0']",
      '[0].größe',
      "[0]['a.b']",
      "[0]['@id']",
      '[0][Symbol(s)]',
    ]);
  });
});

describe('A message', () => {
  function isEven(n) {
    return n % 2 === 0;
  }
  const long = 'x'.repeat(500);
  const cases = [
    [[1, 2], [1], 'expected nothing, found 2; an extra item'],
    [[], [{ id: 2 }], 'expected an object with { id: 2 }, found nothing; a missing item'],
    [Promise.resolve(), {}, 'expected an object, found a promise; await it first'],
    [1, TypeError, 'expected an instance of TypeError, found 1'],
    [1, (() => class {})(), 'expected an instance of an unnamed class, found 1'],
    [1, isEven, 'expected a value accepted by isEven, found 1'],
    [1, (n) => n > 1, 'expected a value accepted by (n) => n > 1, found 1'],
    [1, sinon.match.string, 'expected a value accepted by typeOf("string"), found 1'],
    [1, not(Number), 'expected anything but a number, found 1'],
    [
      1,
      anyOf(absent, [{}], explain(2, 'No'), z.string()),
      'expected anyOf(absent, [{}], 2, the zod schema), found 1',
    ],
    [
      { a: 1, b: 1 },
      anyOf({ a: 2, b: 2 }, { a: 1, b: 3 }),
      'against the nearest of these:\n  b: expected 3, found 1',
    ],
    [
      new URL('https://a.test'),
      new URL('https://b.test'),
      'expected URL https://b.test/, found URL https://a.test/',
    ],
    [
      `${long}a${long}`,
      `${long}b${long}`,
      /^expected '…x{20}bx{39}…', found '…x{20}ax{39}…'; they differ at index 500$/,
    ],
    [`a${long}`, 'a', /^expected 'a', found 'ax{40}…'; they differ at index 1$/],
    [new Set([long, 1]), new Set([long, 2]), /^expected …x+', 2 }, found …x+', 1 }$/],
    ['1\u00a0kg', '1 kg', 'they differ at index 1: U+00A0 in place of U+0020'],
    ['a\u200b', 'a', 'U+200B in place of the end'],
    [
      Buffer.from(`${long}a`),
      Buffer.from(`${long}b`),
      /^expected .*78 62>, found .*78 61>; they differ at offset 500$/,
    ],
    [
      Symbol('a'),
      Symbol('a'),
      'expected Symbol(a), found another Symbol(a); they differ in identity or in private state',
    ],
  ];

  for (const [actual, shape, text] of cases) {
    it(`reads ${String(text).replace('\n', '')}`, () => {
      const [message, ...others] = messages(actual, shape);
      expect(others).to.eql([]);
      expect(message)[text instanceof RegExp ? 'match' : 'include'](text);
    });
  }

  it('of explain is filled once, and its text stays text', () => {
    const shape = explain({ a: 1, b: 1, c: 1 }, '{path} is {actual}: $& %s {other}');
    expect(messages({ a: '$& {path}', b: 1 }, shape)).to.eql([
      "a is '$& {path}': $& %s {other}",
      'c is nothing: $& %s {other}',
    ]);
  });

  it('of explain does not hide what was expected and found', () => {
    const shape = explain({ a: explain(1, 'Inner'), b: z.string('No text') }, 'Outer');
    expect(lines(failure({ a: 2, b: 3 }, shape).message).slice(1)).to.eql([
      'a: Outer (Inner (expected 1, found 2))',
      'b: Outer (No text (found 3))',
    ]);
  });
});

describe('assertShape', () => {
  it('returns nothing on a match', () => {
    expect(assertShape({ a: 1 }, { a: 1 })).to.equal(undefined);
  });

  it('throws an AssertionError whose stack starts at the caller', () => {
    const error = failure(1, 2);
    expect(error).to.be.instanceOf(AssertionError);
    expect(lines(error.message)).to.eql(['1 mismatch with the shape:', '(root): expected 2, found 1']);
    expect(error.stack).not.to.include('assert-shape');
  });

  it('lists 50 mismatches and counts the rest', () => {
    const listed = (count) => lines(failure(new Array(count).fill(0), arrayOf(1)).message);
    expect(listed(50).at(-1)).to.equal('[49]: expected 1, found 0');
    expect(listed(73)).to.have.length(52).and.include('73 mismatches with the shape:');
    expect(listed(73).at(-1)).to.equal('… and 23 more');
  });

  it('limits the diff to what the shape speaks of', () => {
    const actual = {
      id: 7,
      at: new Date(0),
      other: 1,
      meta: { other: 2 },
      key: 'k',
      n: 'x',
      tags: ['a', 'b'],
    };
    const error = failure(actual, {
      id: Number,
      at: new Date(0),
      meta: Object,
      key: absent,
      nick: optional(1),
      name: String,
      n: allOf(1, z.number('No')),
      tags: ['a'],
    });
    const start = ['{', 'id: 7', 'at: 1970-01-01T00:00:00.000Z'];
    expect(lines(error.actual)).to.eql([
      ...start,
      "key: 'k'",
      "n: 'x'",
      'tags: [',
      "[0]: 'a'",
      "[1]: 'b'",
      ']',
      '}',
    ]);
    expect(lines(error.expected)).to.eql([
      ...start,
      'name: a string',
      'n: 1',
      'n: (No)',
      'tags: [',
      "[0]: 'a'",
      ']',
      '}',
    ]);
  });

  it('shows a missing item of including in the diff', () => {
    const error = failure([{ id: 1 }, 3], including(3, { id: 2 }));
    expect(lines(error.expected)).to.eql([
      '[',
      'an item matching { id: 2 }',
      '[0]: {',
      'id: 2',
      '}',
      '[1]: 3',
      ']',
    ]);
  });

  it('keeps the diff of a large value to its mismatches, and within what Mocha shows', () => {
    const items = Object.assign(new Array(5000).fill(1), { 4321: 2 });
    expect(lines(failure(items, arrayOf(1)).actual)).to.eql(['[', '[4321]: 2', ']']);
    const nest = (leaf) => [...'abcdefghijklmnop'].reduce((inner, key) => ({ [key]: inner }), leaf);
    const { actual } = failure(new Array(40).fill(nest(2)), arrayOf(nest(1)));
    expect(actual).to.include('a: 2').and.have.length.below(8192);
  });
});
