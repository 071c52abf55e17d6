import { expect } from 'chai';
import { addSteps, clearSteps, defineParameterType, getSteps, step } from 'fredastaire';
import sinon from 'sinon';
import { code, rejection, thrown, useEngine } from '../support/engine';

describe('the registry', () => {
  useEngine();

  it('merges, lets the later definition win, and returns what it was given', async () => {
    const [first, second, other] = [sinon.spy(), sinon.spy(), sinon.spy()];
    const steps = { a: first, b: other };
    expect(addSteps(steps)).to.equal(steps);
    expect(addSteps('a', second)).to.deep.equal({ a: second });
    expect(getSteps()).to.deep.equal({ a: second, b: other });
    await step('a');
    expect([first.callCount, second.callCount]).to.deep.equal([0, 1]);
  });

  it('hands out a new plain object each time', () => {
    addSteps({ a: () => {} });
    delete getSteps().a;
    expect(getSteps()).to.have.keys('a');
    expect(Object.getPrototypeOf(getSteps())).to.equal(Object.prototype);
  });

  it('lists matchers under their descriptions, losing none', () => {
    const fn = () => {};
    expect(addSteps(/a/, fn)).to.equal(fn);
    addSteps(/a/, fn);
    addSteps(() => undefined, fn);
    addSteps(() => undefined, fn);
    expect(getSteps()).to.have.keys('/a/', '<matcher>', '<matcher> (2)');
  });

  for (const name of [
    'constructor',
    '__proto__',
    'toString',
    'a/b (c)',
    'größe',
    '{unknown}',
    '$& %s',
    '\\{int}',
  ]) {
    it(`takes ${name} as a literal name`, async () => {
      expect(await rejection(step(name))).to.have.property('code', code('UNDEFINED_STEP'));
      addSteps({ [name]: () => name });
      expect(await step(name)).to.equal(name);
      expect(Object.keys(getSteps())).to.deep.equal([name]);
    });
  }

  it('takes __proto__ as an object literal writes it', async () => {
    addSteps({ __proto__: () => 1 });
    expect(await step('__proto__')).to.equal(1);
  });

  it('compares names and texts in NFC', async () => {
    addSteps({ ['café'.normalize('NFD')]: () => 1, 'thé {int}': (count) => count });
    expect(await step('café')).to.equal(1);
    expect(await step('thé 2'.normalize('NFD'))).to.equal(2);
  });

  it('registers nothing of a call with a bad definition', () => {
    const error = thrown(() => addSteps({ good: () => {}, bad: 3 }));
    expect(error)
      .to.be.instanceOf(TypeError)
      .and.include({ code: code('INVALID_DEFINITION') });
    expect(error.message).to.equal('The step "bad" must be a function, but is 3.');
    expect(getSteps()).to.be.empty;
  });

  it('refuses what would register nothing, or never run', () => {
    const instance = new (class {
      a() {}
    })();
    for (const steps of [
      undefined,
      null,
      3,
      [() => {}],
      new Map(),
      instance,
      { ' ': () => {} },
      { *a() {} },
      'a',
      /a/,
    ]) {
      expect(thrown(() => addSteps(steps)).code).to.equal(code('INVALID_DEFINITION'));
    }
  });

  it('forgets parameter types too when it is cleared', async () => {
    defineParameterType({ name: 'colour', regexp: /red/ });
    clearSteps();
    addSteps({ '{colour}': () => 'literal' });
    expect(await step('{colour}')).to.equal('literal');
  });
});
