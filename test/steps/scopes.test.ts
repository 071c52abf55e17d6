import { expect } from 'chai';
import { addSteps, beforeScenario, clearSteps, getSteps } from 'fredastaire/steps';
import sinon from 'sinon';
import { findMatches, resolve } from '../../steps/matching/lookup';
import { parseTagExpression, tagsIn } from '../../steps/matching/tags';
import { scenarioHooksFor } from '../../steps/registry/scenario-hooks';
import { forget } from '../../steps/registry/store';
import { locate } from '../../steps/site';
import { code, thrown } from '../support/engine';

const results = (text: string, ...tags: string[]) =>
  findMatches(text, () => tags).map(({ definition }) => definition.fn());
const failure = (text: string, ...tags: string[]) =>
  thrown(() =>
    resolve({ keyword: '', text, data: undefined, site: { file: 'a', line: 1 }, asserts: false }, () => tags),
  );

describe('scoped definitions', () => {
  beforeEach(clearSteps);
  afterEach(clearSteps);

  it('exist only where their tags hold, in each form of addSteps', () => {
    addSteps({ 'it is shut': () => 'object' }, { tags: '@a and not @z' });
    addSteps('it is {word}', () => 'name', { tags: '@b' });
    addSteps(/shut$/, () => 'RegExp', { tags: '@c' });
    const matcher = () => [];
    addSteps(matcher, () => 'function', { tags: '@d' });
    const found = ['@a', '@b', '@c', '@d'].map((tag) => results('it is shut', tag));
    expect(found).to.deep.equal([['object'], ['name'], ['RegExp'], ['function']]);
    expect(results('it is shut', '@a', '@z')).to.be.empty;
    expect(findMatches('it is shut')).to.be.empty;
  });

  it('win over any unscoped one, a later literal name too', () => {
    addSteps({ 'it is {word}': () => 'scoped' }, { tags: '@a' });
    addSteps({ 'it is shut': () => 'plain' });
    expect([results('it is shut', '@a'), results('it is shut')]).to.deep.equal([['scoped'], ['plain']]);
  });

  it('keep the usual rules within one scope', () => {
    addSteps({ 'it is {word}': () => 'pattern', 'it is shut': () => 'first' }, { tags: '@a or @b' });
    addSteps({ 'it is shut': () => 'second' }, { tags: ' @a  or @b' });
    expect(results('it is shut', '@a')).to.deep.equal(['second']);
  });

  it('are ambiguous where two scopes apply', () => {
    addSteps({ 'it is shut': () => {} }, { tags: '@a' });
    addSteps({ 'it is {word}': () => {} }, { tags: '@b' });
    const error = failure('it is shut', '@a', '@b');
    expect(error.code).to.equal(code('AMBIGUOUS_STEP'));
    expect(error.message).to.match(/"it is shut" for @a \(.*"it is {word}" for @b \(.*Narrow their tags/s);
  });

  it('are named when a step is undefined for its tags', () => {
    addSteps({ 'valve {int} is shut': () => {} }, { tags: '@valve' });
    const error = failure('valve 2 is shut', '@door');
    expect(error.code).to.equal(code('UNDEFINED_STEP'));
    expect(error.message).to.match(/only for other tags:\s+"valve {int} is shut" for @valve \(.*scopes/);
  });

  it('ask for the tags only when one of them is a candidate, and then once', () => {
    const tagsOf = sinon.stub().returns([]);
    addSteps({ plain: () => {} });
    for (const tags of ['@a', '@b']) addSteps({ shut: () => {}, 'valve {int}': () => {} }, { tags });
    findMatches('plain', tagsOf);
    expect(tagsOf.callCount).to.equal(0);
    findMatches('shut', tagsOf);
    expect(tagsOf.callCount).to.equal(1);
  });

  it('are listed with their tags, and cleared', () => {
    addSteps({ shut: () => {} });
    addSteps({ shut: () => {} }, { tags: '@valve' });
    expect(getSteps()).to.have.keys('shut', 'shut (@valve)');
    clearSteps();
    expect(getSteps()).to.be.empty;
  });

  it('leave addSteps fit to be the callback of forEach', () => {
    [{ a: () => {} }, { b: () => {} }].forEach(addSteps);
    new Set([{ c: () => {} }]).forEach(addSteps);
    new Map([['key', { d: () => {} }]]).forEach(addSteps);
    expect(getSteps()).to.have.keys('a', 'b', 'c', 'd');
  });

  it('refuse bad options, and register nothing then', () => {
    for (const [options, problem] of [
      ['@a', "takes options such as { tags: '@api' }, but got '@a'"],
      [{ tag: '@a' }, 'has no option "tag"'],
      [{ tags: ['@a'] }, 'needs its tags as a string'],
      [{ tags: 'valve' }, '"valve" is no tag'],
      [{ tags: ' ' }, 'It names no tag'],
      [{ tags: '@a @b' }, 'Expected operator'],
      [{ replace: 'yes' }, 'needs true or false for replace'],
    ] as const) {
      const error = thrown(() => addSteps({ a: () => {} }, options));
      expect(error.code).to.equal(code('INVALID_DEFINITION'));
      expect(error.message).to.include(problem).and.include('scopes.test.ts:');
    }
    expect(getSteps()).to.be.empty;
  });
});

describe('beforeScenario', () => {
  beforeEach(clearSteps);
  afterEach(clearSteps);
  const names = (...tags: string[]) => scenarioHooksFor(() => tags).map(({ fn }) => fn());

  it('keeps hooks in order, for the tags that match', () => {
    beforeScenario('@db', () => 'db');
    beforeScenario(() => 'all');
    beforeScenario('not @db', () => 'other');
    expect(names('@db')).to.deep.equal(['db', 'all']);
    expect(names()).to.deep.equal(['all', 'other']);
  });

  it('is forgotten as a step is', () => {
    beforeScenario(() => 'kept');
    beforeScenario(() => 'stale');
    const { line } = locate(scenarioHooksFor(() => [])[1].site);
    forget((site) => locate(site).line === line);
    expect(names()).to.deep.equal(['kept']);
    clearSteps();
    expect(scenarioHooksFor(() => expect.fail('asked for tags'))).to.be.empty;
  });

  it('refuses what would never run', () => {
    for (const args of [[], ['@db'], ['db', () => {}], [() => {}, '@db'], [function* () {}]]) {
      expect(thrown(() => beforeScenario(...args)).code).to.equal(code('INVALID_DEFINITION'));
    }
    expect(names('@db')).to.be.empty;
  });
});

describe('tags', () => {
  it('are the @words of a title', () => {
    expect(tagsIn('@a mail to me@b.c, @timeout:5 (@c) @d.')).to.deep.equal(['@a', '@timeout:5', '@d']);
  });

  it('are compared in NFC', () => {
    expect(parseTagExpression('@café'.normalize('NFD'))(tagsIn('@café'))).to.equal(true);
  });
});
