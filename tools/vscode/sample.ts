// The project that is opened in VS Code.

export const SAMPLE = {
  'package.json': JSON.stringify({ name: 'rocket', fredastaire: { steps: 'steps/*.ts' } }),
  '.mocharc.json': JSON.stringify({
    ui: 'fredastaire',
    'node-option': ['import=tsx'],
    spec: ['test/*.ts', 'features/*.feature'],
  }),
  'steps/tank.ts': `import assert from 'node:assert/strict';
import { addSteps, world, current } from 'fredastaire';

addSteps({
  'a tank with {int} litres': (litres) => {
    world.fuel = litres - (current.parameters.leak ?? 0);
  },
  'the engine burns {int} litres': (litres) => {
    world.fuel -= litres;
  },
  '{int} litres are left': (litres) => assert.equal(world.fuel, litres),
  'the tank leaks': () => {},
  'the valve is stuck': () => assert.fail('It will not turn'),
});
`,
  'features/fuel.feature': `Feature: Fuel

  Scenario Outline: Burning <burnt> litres
    Given a tank with 100 litres
    When the engine burns <burnt> litres
    Then <left> litres are left

    Examples:
      | burnt | left |
      | 30    | 70   |
      | 45    | 50   |

  Scenario: A leak
    Given a tank with 10 litres
    When the tank leeks
`,
  'test/tank.spec.ts': `import { given, thus } from 'fredastaire';

describe('A new tank', () => {
  given('a tank with 5 litres');
  thus('5 litres are left');
});

describe('An old tank', () => {
  given('the valve is stuck');
  it('is never reached', () => {});
});
`,
};
