import vm from 'node:vm';
import { expect } from 'chai';
import { absent, anyOf, arrayOf, including, optional } from 'fredastaire/match';
import { paths } from './support';

const range = (length) => Array.from({ length }, (_, index) => index);

function formOf(entries) {
  const form = new FormData();
  for (const [name, value] of entries) form.append(name, value);
  return form;
}

describe('A plain-object shape', () => {
  const collections = {
    Map: (entries) => new Map(entries),
    'Map of another realm': (entries) => vm.runInNewContext('new Map(entries)', { entries }),
    Headers: (entries) => new Headers(entries),
    URLSearchParams: (entries) => new URLSearchParams(entries),
    FormData: formOf,
  };
  for (const [name, make] of Object.entries(collections)) {
    it(`reads the entries of a ${name}, and else its properties`, () => {
      const value = make([
        ['content-type', 'json'],
        ['keys', '3'],
      ]);
      const fitting = {
        'content-type': /json/,
        keys: '3',
        has: Function,
        'no such': absent,
        [Symbol()]: absent,
      };
      expect(paths(value, fitting)).to.eql([]);
      expect(paths(value, { 'content-type': absent, keys: optional('4'), other: String })).to.eql([
        "['content-type']",
        'keys',
        'other',
      ]);
    });

    it(`finds a ${name} in a long list by its entries`, () => {
      const items = range(20).map((id) => make([['id', `${19 - id}`]]));
      const shapes = range(20).map((id) => ({ id: `${id}` }));
      expect(paths(items, including(...shapes))).to.eql([]);
      expect(paths(items, arrayOf(anyOf(...shapes)))).to.eql([]);
    });
  }

  it('sees every value of a name that is repeated', () => {
    const entries = [
      ['tag', 'a'],
      ['tag', 'b'],
    ];
    for (const value of [new URLSearchParams(entries), formOf(entries)]) {
      expect(paths(value, { tag: ['a', 'b'] })).to.eql([]);
      expect(paths(value, { tag: 'a' })).to.eql(['tag']);
    }
    expect(paths(new Headers(entries), { TAG: 'a, b' })).to.eql([]);
  });

  it('finds the keys of a Map that are numbers, and entries that are undefined', () => {
    const map = new Map<unknown, unknown>([
      [7, 'a'],
      [0, 'b'],
      ['blank', undefined],
    ]);
    expect(paths(map, { 7: 'a', size: 3, '': absent, '07': absent })).to.eql([]);
    expect(paths(map, { 7: absent, blank: absent })).to.eql(["['7']", 'blank']);
  });

  it('reads the properties of what is a FormData only by name', () => {
    expect(paths({ [Symbol.toStringTag]: 'FormData', a: 1 }, { a: 1 })).to.eql([]);
  });
});

describe('Forms', () => {
  it('are equal by their entries, of which a file equals only itself', () => {
    expect(paths(formOf([['a', '1']]), formOf([['a', '1']]))).to.eql([]);
    expect(paths(formOf([['a', '1']]), formOf([['a', '2']]))).to.eql(['']);
    const upload = (text) => formOf([['a', new File([text], 'a.txt', { lastModified: 1 })]]);
    expect(paths(upload('x'), upload('y'))).to.eql(['']);
  });
});
