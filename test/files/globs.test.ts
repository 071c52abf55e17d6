import { posix, win32 } from 'node:path';
import { expect } from 'chai';
import { rootGlob } from '../../src/files/globs';

describe('the folder and the pattern of a glob', () => {
  const onWindows = [
    ['steps\\a.js', 'c:\\shop\\steps', 'a.js'],
    ['.\\steps\\**\\*.js', 'c:\\shop\\steps', '**/*.js'],
    ['../data/*.in', 'c:\\data', '*.in'],
    ['D:\\data\\*.in', 'D:\\data', '*.in'],
    ['C:\\shop\\test/../data/*.in', 'C:\\shop\\data', '*.in'],
    ['\\\\server\\share\\data\\*.in', '\\\\server\\share\\data', '*.in'],
    ['node_modules\\@team\\steps\\{a,b}.js', 'c:\\shop\\node_modules\\@team\\steps', '{a,b}.js'],
    ['app\\[id]\\*.js', 'c:\\shop\\app', '[id]/*.js'],
    ['app/\\[id\\]/*.js', 'c:\\shop\\app', '\\[id\\]/*.js'],
    ['\\[id\\]/*.js', 'c:\\shop', '\\[id\\]/*.js'],
  ];
  const elsewhere = [
    ['/data/*/a.in', '/data', '*/a.in'],
    ['a/../../data/a\\*.in', '/data', 'a\\*.in'],
    ['{a,b}/c/*.in', '/shop', '{a,b}/c/*.in'],
    ['data/!a.in', '/shop/data', '\\!a.in'],
    ['data/!(a).in', '/shop/data', '!(a).in'],
  ];

  for (const [glob, folder, pattern] of onWindows) {
    it(`on Windows: ${glob}`, () => {
      expect(rootGlob(glob, 'c:\\shop', win32)).to.deep.equal({ folder, pattern });
    });
  }
  for (const [glob, folder, pattern] of elsewhere) {
    it(`elsewhere: ${glob}`, () => {
      expect(rootGlob(glob, '/shop', posix)).to.deep.equal({ folder, pattern });
    });
  }
});
