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
      'The step "are up" returned false for \'down\'.',
      "The step \"are up everywhere\" returned false for [ 'down' ] › 'down'.",
    ]);
    expect([counts, code]).to.deep.equal([[4, 2, 0], 2]);
  });

  it('names each target that returned false, and shows no secret', async () => {
    const steps = `
      'logs in': ({ id }) => id < 118 && { token: 'k3x9' },
      'all log in': () => step('logs in', across(Array.from({ length: 120 }, (_, id) => ({ id, password: 'k3x9' })))),`;
    const { out, code } = await story(steps, `describe('users', () => { thus('all log in'); });`).mocha();
    expect(out).to.include(
      "returned false for { id: 118, password: '***' }, false for { id: 119, password: '***' }.",
    );
    expect(out).not.to.include('k3x9');
    expect(code).to.equal(1);
  });

  it('is tried again, or gets a warning, for another falsy result', async () => {
    const steps = `
      'has processes': (host) => ({ a: 2, b: 0 })[host],
      'all have processes': () => step('has processes', across(['a', 'b'])),
      'all get processes': eventually(() => step('has processes', across(['a', 'b'])), { timeout: 300 }),`;
    const spec = `describe('hosts', () => { thus('all have processes'); thus('all get processes'); });`;
    const { out, code } = await story(steps, spec).mocha();
    expect(out).to.match(/"all have processes" .* returned 0 for 'b', and so passed.*FALSY_RESULT/);
    expect(out).to.include(`The step "all get processes" returned 0 for 'b'.`);
    expect(code).to.equal(1);
  });
});

describe('a check or a property that returns the results of across', () => {
  it('fails if one target returned false', async () => {
    const spec = `
      const areUp = (hosts) => step('is up', across(hosts));
      it.prop('a property', [require('fast-check').nat()], () => areUp(['a', 'down']));
      cases((hosts) => hosts, [{ args: [['a']], check: areUp }, { args: [['a', 'down']], check: areUp }]);
      cases((hosts) => hosts, [{ args: [['down']] }], { theorem: areUp });`;
    const { counts, errors } = await story(`'is up': (host) => host !== 'down'`, spec).json();
    expect(errors.map(({ message }) => /\w+ returned false for 'down'/.exec(message)?.[0])).to.deep.equal([
      "It returned false for 'down'",
      "check returned false for 'down'",
      "theorem returned false for 'down'",
    ]);
    expect(counts).to.deep.equal([1, 3, 0]);
  });
});
