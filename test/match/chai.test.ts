import * as chai from 'chai';
import { chaiShape } from 'fredastaire/match';
import { failure, refuses, thrownBy } from './support';

const { expect } = chai.use(chaiShape);

describe('matchShape', () => {
  it('passes on a match, and chains', () => {
    expect({ id: 7 }).to.matchShape({ id: Number }).and.have.property('id', 7);
  });

  it("fails as assertShape does, with chai's error", () => {
    const [actual, shape] = [{ a: '#{this} #{exp} $&' }, { a: 1, b: 2 }];
    const error = thrownBy(() => expect(actual).to.matchShape(shape));
    const { message, actual: found, expected } = failure(actual, shape);
    expect(error).to.be.instanceOf(chai.AssertionError);
    expect(error).to.include({ message, actual: found, expected, showDiff: true });
    expect(error.message).to.include("'#{this} #{exp} $&'");
  });

  it('takes a message in either place', () => {
    expect(() => expect(1, 'Reply').to.matchShape(2)).to.throw(/^Reply: 1 mismatch/);
    expect(() => expect(1).to.matchShape(2, 'Reply')).to.throw(/^Reply: 1 mismatch/);
  });

  it('is turned round by not', () => {
    expect({ id: 7 }).not.to.matchShape({ id: String });
    expect(thrownBy(() => expect({ id: 7 }).not.to.matchShape({ id: Number }))).to.include({
      message: 'expected { id: 7 } not to match the shape { id: Number }',
      showDiff: false,
    });
  });

  it('does not take a broken function for a mismatch under not', () => {
    expect(() => expect({}).not.to.matchShape((x) => x.a.b)).to.throw(TypeError);
  });

  it('refuses a call with no shape', () => {
    refuses(() => expect(1).not.to.matchShape(), 'INVALID_SHAPE', 'no shape');
  });
});
