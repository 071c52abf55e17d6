import { expect } from 'chai';
import { fromErrorData, toErrorData } from '../../src/run/error-data';
import { reduceError } from '../../src/run/reduce-error';

describe('an error on its way from a worker', () => {
  const host = require('mocha');
  function sent(error) {
    reduceError(host, error, {});
    return fromErrorData(JSON.parse(JSON.stringify(toErrorData(error))));
  }

  it('keeps its causes, whether they are errors or not', () => {
    const error = sent(
      new TypeError('outer', { cause: new RangeError('inner', { cause: { status: 503 } }) }),
    );
    expect([error.name, error.cause.name, error.cause.message]).to.eql(['TypeError', 'RangeError', 'inner']);
    expect(error.cause.cause).to.eql({ status: 503 });
  });

  it('keeps the errors that it gathers, but not itself among them', () => {
    const all = new AggregateError([new Error('a'), new Error('b')], 'both');
    all.errors.push(all);
    expect(sent(all).errors.map(({ message }) => message)).to.eql(['a', 'b']);
  });

  it('arrives though its name and stack are no texts, and its keys cannot be listed', () => {
    const odd = Object.assign(new Error('odd'), { name: 1, stack: 2 });
    const error = sent(new Proxy(odd, { ownKeys: () => expect.fail() }));
    expect([error.name, error.message, error.stack]).to.eql(['Error', 'odd', undefined]);
  });

  it('has a large buffer or list cut short', () => {
    const error = sent(
      Object.assign(new Error('large'), { body: Buffer.alloc(5e6), rows: Array(1e6).fill(1) }),
    );
    expect(error.body).to.equal('[5000000 bytes]');
    expect([error.rows.length, error.rows.at(-1)]).to.eql([10_000, '[…]']);
  });

  it('has its two values as texts, and no diff if they are of different types', () => {
    const failed = (actual, expected) => sent(Object.assign(new Error('differ'), { actual, expected }));
    expect(failed('a', 'b')).to.include({ actual: 'a', expected: 'b' });
    expect(failed([undefined], [1])).to.include({ actual: '[\n  [undefined]\n]', expected: '[\n  1\n]' });
    expect(failed('1', 1)).to.include({ showDiff: false });
  });
});
