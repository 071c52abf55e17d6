import { Project, script } from '../support/project';

/**
 * `released.html` is the page that version 0.1.0 wrote for `test/*` of this project. Never write it again: it stands
 * for the pages that users have kept. With `FIXED=1`, every test passes.
 */
export function releasedProject() {
  return new Project({
    'package.json': '{ "name": "depot" }',
    'steps.js': script(`
addSteps({
  'a depot': () => attach('stock', { litres: 40 }),
  'a pump': () => assert(process.env.FIXED, 'no pressure'),
  'it holds {int} litres': (litres) => assert.deepStrictEqual(process.env.FIXED ? litres : 40, litres),
});`),
    'test/depot.feature': `Feature: Depot
  It keeps the fuel.

  Scenario Outline: Stock
    Given a depot
    Then it holds <litres> litres

    Examples:
      | litres |
      | 40     |
      | 50     |
`,
    'test/pump.js': script(`
describe('A pump', () => {
  given('a pump');
  it('fills the tank', () => {});
});
describe('A tank', () => {
  it('is sealed', () => {});
  it('is painted');
});`),
  });
}
