import { CucumberExpression, ParameterType, ParameterTypeRegistry } from '@cucumber/cucumber-expressions';
import { expect } from 'chai';
import fc from 'fast-check';
import { addSteps, clearSteps, defineParameterType, step, world } from 'fredastaire';
import { findMatches } from '../../steps/matching/lookup';
import { candidatesFor } from '../../steps/matching/patterns';
import { code, rejection, thrown, useEngine } from '../support/engine';

const echo = (...args) => args;

describe('patterns', () => {
  useEngine();

  it('gives captures, then data', async () => {
    addSteps({ '{word} pays {float} for {int} {string} and {string}': echo });
    expect(await step(`me pays 1.5 for -2 "a \\"b\\"" and ''`, 7)).to.deep.equal([
      'me',
      1.5,
      -2,
      'a "b"',
      '',
      7,
    ]);
  });

  it('prefers a literal name, and does not take a pattern for one', async () => {
    addSteps({ 'I have {int}': () => 'pattern', 'I have 1': () => 'literal' });
    expect([await step('I have 1'), await step('I have 2')]).to.deep.equal(['literal', 'pattern']);
    expect((await rejection(step('I have {int}'))).code).to.equal(code('UNDEFINED_STEP'));
  });

  it('lists each definition of an ambiguous text', async () => {
    addSteps({ 'I have {int}': echo, 'I {word} 1': echo });
    addSteps(/have/, echo);
    const error = await rejection(step('I have 1'));
    expect(error.code).to.equal(code('AMBIGUOUS_STEP'));
    expect(error.message).to.match(
      /"I have \{int\}" \(test.*:\d+\)\s+"I \{word\} 1" \(test.*:\d+\)\s+\/have\/ \(test/,
    );
  });

  it('takes a parameter type before or after its steps, and a later one in its place', async () => {
    addSteps({ 'a {colour} {size} ball': echo });
    defineParameterType({ name: 'colour', regexp: [/red/, 'blue'] });
    defineParameterType({ name: 'size', regexp: /small/ });
    defineParameterType({
      name: 'size',
      regexp: /(\d+)x((\d)\d*)/,
      transformer: (a, b) => Number(a) * Number(b),
    });
    expect(await step('a blue 2x30 ball', 0)).to.deep.equal(['blue', 60, 0]);
    expect((await rejection(step('a blue small ball'))).code).to.equal(code('UNDEFINED_STEP'));
  });

  it('runs a transformer for each use, on the world, and awaits it', async () => {
    world.calls = 0;
    defineParameterType({ name: 'next', regexp: /next/, transformer: async () => ++world.calls });
    addSteps({ 'the {next}': (number) => number });
    expect([await step('the next'), await step('the next')]).to.deep.equal([1, 2]);
  });

  it('refuses a parameter type that could not work', () => {
    const bad = [
      undefined,
      { name: 'int', regexp: /a/ },
      { name: 'a(', regexp: /a/ },
      { name: 'a' },
      { name: 'a', regexp: [] },
      { name: 'a', regexp: '(' },
      { name: 'a', regexp: /a/i },
      { name: 'a', regexp: /\p{L}/u },
      { name: 'a', regexp: /a/, transformer: 3 },
    ];
    for (const type of bad) {
      expect(thrown(() => defineParameterType(type)).code).to.equal(code('INVALID_DEFINITION'));
    }
  });

  it('matches a global or sticky RegExp every time', async () => {
    addSteps(/a(\d)(x)?/g, echo);
    addSteps(/b(\d)/y, echo);
    for (let time = 0; time < 2; time++) {
      expect(await step('a1', 0)).to.deep.equal(['1', undefined, 0]);
      expect(await step('b1', 0)).to.deep.equal(['1', 0]);
    }
    expect((await rejection(step(' b1'))).code).to.equal(code('UNDEFINED_STEP'));
  });

  it('takes captures from a matcher function, and blames one that misbehaves', async () => {
    const results = { good: [1, 2], bad: true };
    addSteps((text) => (text === 'throw' ? assertNever() : results[text]), echo);
    expect(await step('good', 3)).to.deep.equal([1, 2, 3]);
    expect((await rejection(step('other'))).code).to.equal(code('UNDEFINED_STEP'));
    expect((await rejection(step('bad'))).message).to.match(/matcher at test.*given "bad", returned true/);
    expect((await rejection(step('throw'))).message).to.match(/matcher at test.*threw: never/);
    function assertNever(): never {
      throw new Error('never');
    }
  });

  it('says why a near pattern cannot match, and lets other steps be', async () => {
    addSteps({ 'a {int} {colour} balls': echo, 'open {int} (': echo, 'a {int}': echo });
    expect(await step('a 1', 0)).to.deep.equal([1, 0]);
    expect((await rejection(step('a 2 red balls'))).message)
      .to.include('{colour} in')
      .and.include('defineParameterType');
    expect((await rejection(step('open 1 ('))).message).to.match(
      /matches nothing:.*does not have a matching '\)'/s,
    );
  });

  it('narrows 2,000 definitions to the one that fits, wherever their words stand', () => {
    for (let at = 0; at < 500; at++) {
      addSteps({
        [`{word} visits page${at}.`]: echo,
        [`I have {int} thing${at}-item(s)`]: echo,
        [`k${at}:{int}`]: echo,
      });
      addSteps(new RegExp(`^I open (\\d+) doors? of room ${at};$`), echo);
    }
    for (const text of [
      'me visits page7.',
      'I have 3 thing77-items',
      'k499:1',
      'I open 1 door of room 12;',
    ]) {
      expect(candidatesFor(text)).to.have.length(1);
    }
  });

  describe('looking a text up gives what trying every definition would', () => {
    const joined = (parts: string[], maxLength: number) =>
      fc.array(fc.constantFrom(...parts), { minLength: 1, maxLength }).map((each) => each.join(''));
    const texts = fc.array(joined(['a', 'b', 'ab', ' ', ' ', '1', '"a"', '/', '(', '{', 'š', '.'], 5), {
      minLength: 30,
      maxLength: 30,
    });

    it('for expressions', () => {
      const types = new ParameterTypeRegistry();
      types.defineParameterType(new ParameterType('pair', /(a)(b)?/, null, (a, b) => `${a}-${b}`));
      const parts = [
        'a',
        'b',
        ' ',
        ' ',
        '{int}',
        '{word}',
        '{string}',
        '{}',
        '{pair}',
        '(a)',
        '( b)',
        'a/b',
        '/',
        '\\/',
        '\\(',
        '\\ ',
        '\\{',
        'š',
      ];
      const names = fc.tuple(
        joined(parts, 3),
        fc.constantFrom('{int}', '{}', '{word}'),
        joined(['', ...parts], 2),
        fc.boolean(),
      );
      let hits = 0;
      fc.assert(
        fc.property(fc.array(names, { minLength: 10 }), texts, (drawn, samples) => {
          clearSteps();
          defineParameterType({ name: 'pair', regexp: /(a)(b)?/, transformer: (a, b) => `${a}-${b}` });
          const sources = [
            ...new Set(drawn.map(([a, type, b, leads]) => (leads ? type + a + b : a + type + b))),
          ];
          const expressions = sources.flatMap((source) => {
            addSteps(source, echo);
            try {
              return [new CucumberExpression(source, types)];
            } catch {
              return [];
            }
          });
          for (const text of samples) {
            const scanned = expressions.flatMap((each) => {
              const values = each.match(text)?.map((argument) => argument.getValue(null));
              return values ? [[each.source, values]] : [];
            });
            hits += scanned.length;
            expect(findMatches(text).map((each) => [each.definition.name, each.captures({})])).to.deep.equal(
              scanned,
            );
          }
        }),
        { seed: 1, numRuns: 150 },
      );
      expect(hits).to.be.above(500);
    });

    it('for regular expressions', () => {
      const parts = [
        'a',
        'b',
        ' ',
        '?',
        '*',
        '+',
        '{0,2}',
        '{0}',
        '|',
        '(a)',
        '(?:a|b)',
        '(?!ab)',
        '[a(]',
        '[|]',
        '\\(',
        '\\.',
        '.',
        '\\d',
        '\\x61',
        '\\u0062',
        '\\b',
        '^',
        '$',
        '\\p{L}',
        '{',
        '(?<n>a)\\k<n>',
      ];
      let hits = 0;
      fc.assert(
        fc.property(joined(parts, 5), fc.constantFrom('', 'i', 'u'), texts, (source, flags, samples) => {
          let regexp;
          try {
            regexp = new RegExp(source, flags);
          } catch {
            return;
          }
          clearSteps();
          addSteps(regexp, echo);
          for (const text of samples) {
            hits += Number(regexp.test(text));
            expect(findMatches(text).length).to.equal(Number(regexp.test(text)));
          }
        }),
        { seed: 2, numRuns: 2000 },
      );
      expect(hits).to.be.above(500);
    });
  });
});
