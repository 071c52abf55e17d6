import { expect } from 'chai';
import { lazy, world } from 'fredastaire';

describe('The fleet', () => {
  given('the API is running');
  and('a spacecraft "Vostok 1" with 1 seat');
  and('a spacecraft "Columbia" with 3 seats');

  describe('as a list', () => {
    when('I list the fleet');
    thus('the answer is 200');
    it('has both spacecraft', () => expect(world.response.body).to.have.length(2));
  });

  describe('one by one', () => {
    when(
      'I request a spacecraft',
      lazy(() => ({ id: world.spacecraft.id })),
    );
    it('has its name and seats', () =>
      expect(world.response.body).to.include({ name: 'Columbia', seats: 3 }));
  });

  describe('asked for a stranger', () => {
    when('I request a spacecraft', { id: 99 });
    thus('the answer is 404');
  });
});
