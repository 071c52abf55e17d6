import { expect } from 'chai';
import { story } from '../support/project';

describe('a step that returns the results of across', () => {
  it('counts as false if one target returned false', async () => {
    const steps = `
      'is up': (host) => host !== 'down',
      'are up': (hosts) => step('is up', across(hosts)),
      'are up everywhere': (regions) => step('are up', across(regions)),
      'is a list': () => [true, false],
      'has started': () => (world.tries = (world.tries ?? 0) + 1) > 2,
      'come up': eventually(() => step('has started', across(['a'])), { interval: 1 }),`;
    const spec = `
      describe('all up', () => { thus('are up', ['a', 'b']); });
      describe('one down', () => { thus('are up', ['a', 'down']); });
      describe('one down in a region', () => { thus('are up everywhere', [['a'], ['down']]); });
      describe('a list of its own', () => { thus('is a list'); });
      describe('as setup', () => { given('are up', ['down']); it('runs', () => {}); });
      describe('waiting', () => { given('come up'); it('has tried again', () => assert.equal(world.tries, 3)); });`;
    const { counts, errors, code } = await story(steps, spec).json();
    expect(errors.map(({ message }) => message.split('\n')[0])).to.deep.equal([
      'The step "are up" returned [ true, false ].',
      'The step "are up everywhere" returned [ [ true ], [ false ] ].',
    ]);
    expect([counts, code]).to.deep.equal([[4, 2, 0], 2]);
  });
});
