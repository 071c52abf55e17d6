import { Project, script } from '../support/project';

export const HOSTILE = {
  written: '</script><script>window.ran = 1</script> ]]> <!-- & "\x1b[31mred\x1b[0m" \0\ud800',
  shown: '</script><script>window.ran = 1</script> ]]> <!-- & "red" \\x00\\ud800',
  html: '<script>window.ran = 1</script><img src="beside.png">',
  svg: '<svg xmlns="http://www.w3.org/2000/svg" onload="top.ran = 1"/>',
};

const PIXEL = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGNgAAAAAgABSK+kcQAAAABJRU5ErkJggg==';

/** A project with one of each thing that a report shows. */
export function sampleProject() {
  return new Project({
    'package.json': '{ "name": "spacecraft" }',
    'steps.js': script(`
addSteps({
  'a running API': async () => {
    cleanup(() => {});
    await sleep(300);
  },
  'a spacecraft': (data) => {
    world.ship = { crew: [] };
  },
  'it launches': () => {},
  'a broken pump': () => {
    throw new Error('no pressure', { cause: new RangeError('empty tank') });
  },
  'these astronauts board': (table) => {
    world.ship.crew = table.rows().flat();
  },
  'the crew is {word} and {word}': async (first, second) => {
    attach('cockpit', Buffer.from('${PIXEL}', 'base64'));
    await step('the ship has', { crew: [first, second] });
  },
  'the ship has': (wanted) => {
    assert.deepStrictEqual(world.ship, wanted);
  },
  'the hatch is shut': () => {},
  'anything': (data) => {},
});`),
    'test/boarding.feature': `Feature: Boarding
  Background:
    Given a spacecraft

  @crew
  Scenario: Two astronauts board
    When these astronauts board
      | name    |
      | Neil    |
      | Michael |
    Then the crew is Neil and Buzz
    And the hatch is shut

  Scenario Outline: The <door> closes
    Then the <door> is shut

    Examples:
      | door  |
      | hatch |
`,
    'test/fleet.js': script(`
describe('The fleet', () => {
  given('a running API');
  and('a spacecraft', { name: 'Eagle', password: 'hunter2' });
  it('lists its ships', () => {});
  it('is painted');

  describe('after a launch @slow', () => {
    when('it launches');
    let tries = 0;
    it('has one ship fewer', function () {
      this.retries(1);
      if (++tries === 1) throw new Error('not yet');
    });
    it.failing('refuels in orbit', () => assert.fail('no depot'));
  });
});

describe('A pump', () => {
  given('a broken pump');
  it('fills the tank', () => {});
});`),
    'test/text.js': script(`
const hostile = ${JSON.stringify(HOSTILE)};
describe(hostile.written, () => {
  it(hostile.written, async () => {
    await step('anything', hostile.written);
    attach(hostile.written, hostile.html, 'text/html');
    attach('drawing', hostile.svg, 'image/svg+xml');
    attach('log', 'x'.repeat(6e6));
    throw new Error(hostile.written);
  });
});
addSteps({ anything: (data) => {} });`),
  });
}
