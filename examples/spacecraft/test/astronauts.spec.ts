import { expect } from 'chai';
import { step, world } from 'fredastaire';

// Each test gets a new API and a new spacecraft, so one may fill the seats without troubling the next.
describe.isolated('Astronauts', () => {
  given('the API is running');
  and('a spacecraft "Eagle" with 2 seats');
  and('the crew has boarded', ['Neil Armstrong']);

  it('take a free seat', async () => {
    await step('"Buzz Aldrin" boards');
    expect(world.response.body).to.deep.include({ crew: ['Neil Armstrong', 'Buzz Aldrin'] });
  });

  describe('when the seats are taken', () => {
    when('"Buzz Aldrin" boards').and('"Michael Collins" boards');
    thus('the answer is 409');
  });
});
