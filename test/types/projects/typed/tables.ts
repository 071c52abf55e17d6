import * as fc from 'fast-check';
import { cases, filesAt, runScript, type DataTable } from 'fredastaire';
import { exactly } from './steps';

it.each([
  [1, 'a'],
  [2, 'b'],
])('spreads', function (count, text) {
  this.timeout(1);
  exactly<number>()(count);
  exactly<string>()(text);
});
it.each.only([{ size: 1 }])('passes one', (row) => exactly<{ size: number }>()(row));
it.skip.each(new Set(['a']))('takes any iterable', (row) => exactly<string>()(row));
it.each(new Map([[1, 'a']]))('spreads entries', (key, value) => key.toFixed() + value.trim());
it.each([[1, 2]] as const)('takes constants', (one, two) => one + two);
describe.each([1, 2])('a suite', function (count) {
  this.retries(count);
});
// @ts-expect-error: the row has no such key
it.each([{ size: 1 }])('misspelt', ({ sise }) => sise);

const repeat = async (text: string, count: number) => text.repeat(count);
cases(repeat, [{ args: ['a', 2], returns: 'aa', check: (result, text) => result.startsWith(text) }], {
  theorem: (result, text, count) => result.length === text.length * count,
});
cases(repeat, [
  { args: ['a', -1], throws: RangeError },
  { args: ['a', -1], throws: { message: /count/ } },
  { args: ['a', -1], throws: (error) => error.message },
]);
// @ts-expect-error: wrong arguments
cases(repeat, [{ args: [2, 'a'], returns: 'aa' }]);
// @ts-expect-error: wrong result
cases(repeat, [{ args: ['a', 2], returns: 2 }]);
// @ts-expect-error: a string is no way to say what is thrown
cases(repeat, [{ args: ['a', 2], throws: 'count' }]);

it.each(filesAt({ input: '*.in' }))('<name>', (row) => {
  exactly<string>()(row.input.text);
  row.input.bytes.at(0)?.toFixed();
  // @ts-expect-error: no such glob
  row.output.text.trim();
});

it.prop('draws typed values', [fc.nat(), fc.array(fc.string())], (count, texts) => {
  exactly<number>()(count);
  exactly<string[]>()(texts);
});

runScript('a clean slate', { size: 1 }).then((state) => state.size.toFixed(state.user.name.length));
exactly<string[][]>()(({} as DataTable).raw());
