import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { filesAt } from 'fredastaire';
import { code, thrown } from '../support/engine';
import { Project, story } from '../support/project';

const folderOf = (...names: string[]) =>
  new Project(Object.fromEntries(names.map((name) => [name, name]))).dir;
const namesOf = (globs, cwd) => filesAt(globs, { cwd }).map((row) => row.name);

describe('filesAt', () => {
  it('pairs files by what the wildcards matched, in order', () => {
    const names = ['B', 'a (1)', 'a.b', 'x [2] {y}', 'é'];
    const cwd = folderOf(
      ...names.flatMap((name) => [`d (old)/${name}.in`, `d (old)/${name.normalize('NFD')}.out`]),
    );
    const rows = filesAt({ input: './d (old)/*.in', output: 'd (old)/*.out' }, { cwd });
    expect(rows.map((row) => row.name)).to.deep.equal(names);
    expect(rows[1].output).to.include({
      path: path.join(cwd, 'd (old)/a (1).out'),
      text: 'd (old)/a (1).out',
    });
  });

  it('reads every kind of wildcard', () => {
    const cwd = folderOf('d/top.in', 'd/x/y/deep.in', 'e/case-01.json', 'e/case-02.yaml', 'f[1]/a.in');
    const expectations = {
      'd/**/*.in': ['top', 'x/y/deep'],
      'd/*/y/*.in': ['x/deep'],
      'd/**': ['top.in', 'x/y/deep.in'],
      'e/case-??.json': ['01'],
      'e/case-0[12].{json,yaml}': ['1/json', '2/yaml'],
      'e/*.@(json|txt)': ['case-01/json'],
      'f\\[1\\]/*.in': ['a'],
      'd/top.in': [''],
      [`${cwd}/d/*.in`]: ['top'],
      [`../${path.basename(cwd)}/d/*.in`]: ['top'],
    };
    for (const [input, names] of Object.entries(expectations)) {
      expect(namesOf({ input }, cwd), input).to.deep.equal(names);
    }
    expect(namesOf({ input: '../d/*.in' }, pathToFileURL(path.join(cwd, 'e')))).to.deep.equal(['top']);
  });

  it('decodes text as people save it, and keeps bytes exact', () => {
    const text = 'größe\r\n1\r';
    const utf16 = Buffer.from(`\uFEFF${text}`, 'utf16le');
    const files = {
      'a.in': `\uFEFF${text}`,
      'b.in': utf16,
      'c.in': Buffer.from(utf16).swap16(),
      'd.in': Buffer.from(text, 'latin1'),
    };
    const rows = filesAt({ input: '*.in' }, { cwd: new Project(files).dir });
    expect(rows.slice(0, 3).map((row) => row.input.text)).to.deep.equal([text, text, text]);
    expect(rows.map((row) => row.input.bytes)).to.deep.equal(
      Object.values(files).map((each) => Buffer.from(each as string)),
    );
    expect(thrown(() => rows[3].input.text).message).to.match(/d\.in:1 .*Save it as UTF-8/);
  });

  it('reads a file only when it is used', () => {
    const cwd = folderOf('a.in');
    const [{ input }] = filesAt({ input: '*.in' }, { cwd });
    fs.writeFileSync(input.path, 'later');
    expect(input.text).to.equal('later');
  });

  it('gives titles that hold no path of the machine', async () => {
    const spec =
      "const rows = filesAt({ input: 'd/*.in' }); it.each(rows)('reads', () => {}); it.each(rows)('<input>', () => {});";
    expect((await story('', spec, { 'd/a.in': '' }).json()).titles).to.deep.equal(['reads: a', 'd/a.in']);
  });

  it('names each file without a partner, a glob without a match, and files that would share a row', () => {
    const cwd = folderOf(
      'a.in',
      'b.in',
      'b.out',
      'c.out',
      'x/y/z.txt',
      'x/y-z.txt',
      'p/q-r/s.md',
      'p-q/r/s.md',
    );
    expect(thrown(() => namesOf({ input: '*.in', output: '*.out' }, cwd)).message).to.match(
      /a\.in has no output.*c\.out has no input/s,
    );
    expect(thrown(() => namesOf({ input: '*.in', output: '*.uot' }, cwd)).message).to.include(
      'no file matches *.uot',
    );
    const twins = folderOf('é.in', `${'é'.normalize('NFD')}.in`);
    expect(thrown(() => namesOf({ input: '*.in' }, twins)).message).to.include('would both be the row');
    for (const globs of ['*.in', {}, { name: '*.in' }, { input: 3 }]) {
      expect(thrown(() => namesOf(globs, cwd)).code).to.equal(code('INVALID_FIXTURES'));
    }
  });
});
