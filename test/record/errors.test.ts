import { expect } from 'chai';
import { ErrorReader } from '../../src/record/errors';
import { limitInside } from '../../src/record/attachments';
import { step, suite } from '../reports/records';

const read = (thrown: unknown) => new ErrorReader().read(thrown);
const unequal = (actual: unknown, expected: unknown, more = {}) =>
  Object.assign(new Error('unequal'), { actual, expected, ...more });

describe('what a record keeps', () => {
  it('of anything that is thrown is plain data', () => {
    const circle = new AggregateError([new Error('inner'), 1n], 'outer');
    circle.cause = circle;
    expect(read(circle).causes.map(({ message }) => message)).to.deep.equal(['inner', '1n']);
    const endless = () => Object.defineProperty(new Error('more'), 'cause', { get: endless });
    expect(JSON.stringify(read(endless()))).to.include('more');
    const hostile = Object.defineProperty(new Error('a'), 'actual', { get: () => expect.fail() });
    expect(read(hostile).message).to.include('cannot be read');
  });

  it('of a diff holds the difference, be it a colour code or far into a long text', () => {
    expect(read(unequal('\x1b[31ma', 'a')).diff).to.deep.equal({ actual: '\\x1b[31ma', expected: 'a' });
    const { actual, expected } = read(unequal(`${'x'.repeat(1e6)}a`, `${'x'.repeat(1e6)}b`)).diff;
    expect([actual.slice(-2), expected.slice(-2), actual.length]).to.deep.equal(['xa', 'xb', 351]);
    for (const error of [unequal(1, '1'), unequal([], []), unequal(1, 2, { showDiff: false })]) {
      expect(read(error).diff).to.equal(undefined);
    }
  });

  it('of attachments is 100 MB, and a link to each of the rest', () => {
    const attachments = Array.from({ length: 22 }, () => {
      return { type: 'text/plain', size: 5 * 2 ** 20, path: '/a', body: 'a', encoding: 'utf8' as const };
    });
    limitInside(suite('', [], { before: [step('', { attachments })] }));
    expect(attachments.filter(({ body }) => body)).to.have.length(20);
  });
});
