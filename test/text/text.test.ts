import path from 'node:path';
import { expect } from 'chai';
import { toLines } from '../../src/text/decode';
import { readLines } from '../../src/text/read';
import { code, thrown } from '../support/engine';
import { Project } from '../support/project';

describe("reading people's files", () => {
  const text = 'Étant donné un été\n\nAlors 3 €';
  const utf16 = (each) => Buffer.from(each, 'utf16le');
  const saved = {
    'with a mark': Buffer.from(`\uFEFF${text}`),
    'in UTF-16': utf16(`\uFEFF${text}`),
    'in big-endian UTF-16': utf16(`\uFEFF${text}`).swap16(),
    'with CRLF': Buffer.from(text.replaceAll('\n', '\r\n')),
    'with CR': Buffer.from(text.replaceAll('\n', '\r')),
    'with decomposed accents': Buffer.from(text.normalize('NFD')),
    'as a string with a mark': `\uFEFF${text}`,
  };
  for (const [how, bytes] of Object.entries(saved)) {
    it(`gives the same lines for one saved ${how}`, () =>
      expect(toLines(bytes, 'a')).to.deep.equal(text.split('\n')));
  }

  it('refuses other bytes, naming the file', () => {
    const others = {
      'a.txt:2 is not valid UTF-8': Buffer.from('a\né', 'latin1'),
      'a.txt:1 is not valid UTF-16LE': utf16('\uFEFFab').subarray(0, 5),
      'a.txt is in UTF-32LE': Buffer.from([0xff, 0xfe, 0, 0, 97, 0, 0, 0]),
      'a.txt is in UTF-32BE': Buffer.from([0, 0, 0xfe, 0xff, 0, 0, 0, 97]),
      'a.txt holds zero bytes': Buffer.alloc(8),
      'UTF-16 with no byte-order mark': utf16('Given a'),
    };
    for (const [words, bytes] of Object.entries(others)) {
      expect(thrown(() => toLines(bytes, 'a.txt')).message)
        .to.include(words)
        .and.include('Save it as UTF-8');
    }
  });

  it('refuses a file past 10 MB, a folder, and one that is not there', () => {
    const { dir } = new Project({ big: Buffer.alloc(10 * 2 ** 20 + 1, 'a'), empty: '' });
    expect(thrown(() => readLines(path.join(dir, 'big'), 'big')).code).to.equal(code('FILE_TOO_LARGE'));
    expect(thrown(() => readLines(dir, 'dir')).message).to.equal('Cannot read dir: it is a folder.');
    expect(thrown(() => readLines(path.join(dir, 'big/a'), 'a')).message).to.include('ENOTDIR');
    expect(readLines(path.join(dir, 'empty'), 'empty')).to.deep.equal(['']);
  });
});
