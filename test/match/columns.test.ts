import { expect } from 'chai';
import { fromColumns } from 'fredastaire/match';
import { refuses } from './support';

describe('fromColumns', () => {
  it('counts from 0, includes both ends and keeps padding', () => {
    const fields = fromColumns('JUNO  007Y..', { name: [0, 5], id: [6, 8], flag: [9, 9], both: [8, 9] });
    expect(fields).to.eql({ name: 'JUNO  ', id: '007', flag: 'Y', both: '7Y' });
  });

  it('counts characters, after a byte-order mark', () => {
    expect(fromColumns('\ufeff🚀é7\r\n', { a: [0, 1], b: [2, 2] })).to.eql({ a: '🚀é', b: '7' });
  });

  it('takes any name for a field', () => {
    expect(Object.entries(fromColumns('a', { ['__proto__']: [0, 0] }))).to.eql([['__proto__', 'a']]);
  });

  it('names the fields that a short record lacks, whatever its line ending', () => {
    for (const end of ['', '\n', '\r\n', '\r']) {
      const cut = () => fromColumns(`JUNO${end}`, { a: [0, 3], b: [2, 4], c: [9, 9] });
      refuses(cut, 'INVALID_RECORD', "has 4 characters, too few for 'b' [2, 4], 'c' [9, 9]");
    }
  });

  it('refuses wrong arguments', () => {
    refuses(() => fromColumns(Buffer.from('a'), { a: [0, 0] }), 'INVALID_ARGUMENT', 'as a string');
    for (const columns of [undefined, {}, [[0, 0]]]) {
      refuses(() => fromColumns('abc', columns), 'INVALID_ARGUMENT', 'takes fields');
    }
    for (const a of [[2, 1], [-1, 1], [0, 1.5], ['0', 1], [0], [0, 1, 2], 1]) {
      refuses(() => fromColumns('abc', { a }), 'INVALID_ARGUMENT', "for the field 'a'");
    }
  });
});
