import { expect } from 'chai';
import * as fc from 'fast-check';
import { cases, filesAt, step, world } from 'fredastaire';
import { parseMass } from '../tank';

describe('Masses', () => {
  cases(
    parseMass,
    [
      { args: ['300 kg'], returns: 300 },
      { args: ['2.5 t'], returns: 2500 },
      { args: ['a lot'], throws: SyntaxError },
    ],
    { theorem: (mass) => mass >= 0 },
  );

  it.each(filesAt({ input: 'fixtures/*.in', output: 'fixtures/*.out' }))(
    'add up in <name>',
    ({ input, output }) => {
      const masses = input.text.trim().split('\n').map(parseMass);
      expect(masses.reduce((sum, mass) => sum + mass)).to.equal(Number(output.text));
    },
  );
});

describe('A tank', () => {
  describe.each([
    { capacity: 100, mass: 60, spilt: 0 },
    { capacity: 100, mass: 130, spilt: 30 },
  ])('of <capacity> kg, given <mass> kg', ({ capacity, mass, spilt }) => {
    given(`a tank of ${capacity} kg`);
    when(`I pump in ${mass} kg`);
    thus(`${spilt} kg are spilt`);
  });

  it.prop('loses no fuel', [fc.nat(1000), fc.array(fc.nat(500))], async (capacity, masses) => {
    await step(`a tank of ${capacity} kg`);
    for (const mass of masses) await step(`I pump in ${mass} kg`);
    expect(world.tank.level + world.spilt).to.equal(masses.reduce((sum, mass) => sum + mass, 0));
  });
});
