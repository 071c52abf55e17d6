import { expect } from 'chai';
import { compilers, copyOf, lines } from './support/project';

const examples = {
  spacecraft: ['Given the API is running', 'When I list the fleet', '✔ Then the answer is 409', '6 passing'],
  'roll-out': ['When release 1.4.0 is unpacked', '✔ Then release 1.4.0 is live', '2 passing'],
};

describe('the examples', () => {
  for (const [name, expected] of Object.entries(examples)) {
    it(`${name} runs green, with its steps in the output`, async () => {
      const { out, code } = await copyOf(`examples/${name}`).mocha();
      expect(lines(out)).to.include.members(expected);
      expect(code).to.equal(0);
    });

    it(`${name} compiles`, async () => {
      expect(await compilers[0].check(copyOf(`examples/${name}`))).to.include({ out: '', code: 0 });
    });
  }
});
