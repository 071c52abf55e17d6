import { expect } from 'chai';
import fc from 'fast-check';
import { addSteps, clearSteps, step } from 'fredastaire';
import { rejection, useEngine } from '../support/engine';

describe('an undefined step', () => {
  useEngine();

  it('points to --require while the registry is empty', async () => {
    expect((await rejection(step('a user'))).message).to.include('--require');
  });

  it('offers the nearest names, and none that are far', async () => {
    addSteps({ 'a user': () => {}, 'I have {int} cukes': () => {}, 'something else entirely': () => {} });
    expect((await rejection(step('a usr'))).message).to.match(/Did you mean:\s+"a user" \(test.*\)\n\n/);
    expect((await rejection(step('I have 1234567 cuks'))).message).to.include('"I have {int} cukes"');
    expect((await rejection(step('zzz'))).message).not.to.match(/Did you mean|--require/);
  });

  it('is tried again with plain spaces, and only then', async () => {
    addSteps({ 'a user': () => 'plain', 'say {string}': (text) => text });
    expect(await step('a\u00a0user')).to.equal('plain');
    expect(await step('say\u202f"a"')).to.equal('a');
    expect(await step('say "a\u00a0b"')).to.equal('a\u00a0b');
  });

  it('shows invisible characters by their code, in its text and in a name', async () => {
    addSteps({ 'a user': () => {}, 'an\u00a0admin': () => {} });
    expect((await rejection(step('a\u200b user'))).message)
      .to.include('"a<U+200B> user"')
      .and.include("'a\\u200B user'");
    expect((await rejection(step('an admin'))).message).to.include('"an<U+00A0>admin"');
  });

  it('says when a literal name would have matched as a pattern', async () => {
    addSteps({ 'I eat/drink a cuke(s)': () => {}, '^I wait (\\d+) ms$': () => {}, 'a (': () => {} });
    for (const text of ['I drink a cukes', 'I wait 3 ms']) {
      expect((await rejection(step(text))).message).to.include('would have matched as a pattern');
    }
    expect((await rejection(step('a cuke'))).message).not.to.include('as a pattern');
  });

  it('offers parameters for numbers and quoted parts', async () => {
    const { message } = await rejection(step('I pay 1.5 for 2 "cukes" and 3 v2 kits', {}));
    expect(message).to.include(
      "'I pay {float} for {int} {string} and {int} v2 kits': (number, count, text, count2, data) =>",
    );
  });

  it('offers a definition that matches its text, and fails until it is written', async () => {
    const parts = [
      'a',
      ' ',
      ' ',
      '1',
      '-2',
      '3.5',
      '.',
      '"',
      "'",
      '"a b"',
      '{',
      '}',
      '{int}',
      '{}',
      '(',
      ')',
      '/',
      '\\',
      '$&',
      '`',
      '\n',
      '\t',
      '\u2028',
      'e\u0301',
      '\u00a0',
      '\u200b',
      '\u{e0041}',
      '🚀',
      '__proto__',
    ];
    const texts = fc.array(fc.constantFrom(...parts), { maxLength: 8 }).map((each) => each.join(''));
    await fc.assert(
      fc.asyncProperty(
        fc.oneof(texts, texts, fc.string()).filter((text) => text.trim() !== ''),
        async (text) => {
          clearSteps();
          const { message } = await rejection(step(text));
          new Function('addSteps', message.slice(message.lastIndexOf('To define it:') + 13))(addSteps);
          expect((await rejection(step(text))).message).to.equal('This step is not written yet');
        },
      ),
      { seed: 3, numRuns: 1000 },
    );
  });
});
