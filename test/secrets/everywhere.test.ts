// A seeded property: a secret from the environment, put in each place that text can come from, is in no output.
// `SECRETS_SEED` and `SECRETS_RUNS` try other secrets.
import { expect } from 'chai';
import fc from 'fast-check';
import { CucumberProject } from '../cucumber/compare';
import { Project, script, type Result } from '../support/project';
import { MODES, REPORTS, writtenBy } from './support';

const seed = Number(process.env.SECRETS_SEED ?? 1);
const numRuns = Number(process.env.SECRETS_RUNS ?? 1);

/** No escape changes a word, so finding one shows a leak in any form. No ordinary text has such a word. */
const word = fc.stringMatching(/^[qxzj][qxzjkvw][0-9][QXZJKVW][qxzjkvw][0-9][qxzjkvw]{3}$/);
const sign = fc.constantFrom(...'"\'\\&<>%/+=@:$ é€😀');
const secretOf = (words: number, between: fc.Arbitrary<string>) =>
  fc
    .array(fc.tuple(between, word), { minLength: words, maxLength: words })
    .map((pairs) => pairs.flat().slice(1).join(''));
const secrets = fc.record({
  API_TOKEN: secretOf(3, sign),
  LONG_SECRET: secretOf(30, sign),
  PRIVATE_KEY: secretOf(4, fc.constant('\n')),
  // These get a secret's name only as a spec loads, as with dotenv, and in a hook.
  AT_LOAD: secretOf(2, sign),
  IN_HOOK: secretOf(2, sign),
});

const STEPS = `
  addSteps({
    'it fails': () => { throw new Error('no'); },
    'it is false': (data) => (world.kept = data, world.kept === 1),
    'it prints and fails': () => { log(process.env.API_TOKEN); throw new Error(process.env.API_TOKEN); },
  });
  addSteps(/^I say ([^]*)$/, () => {});`;

/** Each line of `places` is one source of text. */
const SPEC = `
  process.env.loadedPass = process.env.AT_LOAD;
  const { expect } = require('chai'), { inspect } = require('node:util');
  const fails = (error) => { throw error; };
  function places(read) {
    const at = (title, fn) => it(title, function () { return fn.call(this, read()); });
    at('message', (s) => fails(new Error('a ' + s + ' b')));
    at('cause', (s) => fails(new Error('outer', { cause: new AggregateError([new Error(s)], s) })));
    at('no error', (s) => fails({ s }));
    at('texts', (s) => assert.strictEqual(s, 'other'));
    at('objects', (s) => assert.deepStrictEqual({ s, map: new Map([[s, 1]]) }, {}));
    at('plain', (s) => expect({ s }).to.deep.equal({}));
    at('cut by chai', (s) => expect('x'.repeat(20) + s + 'x'.repeat(50)).to.have.length(1));
    at('data', (s) => step('it fails', { s, long: 'x'.repeat(250) + s }));
    at('false', (s) => eventually(() => (world.s = s, world.s === 1), { timeout: 1 }));
    at('undefined step', (s) => step('nobody says ' + s));
    at('inner step', (s) => step('I say ' + s));
    at('rejection', async (s) => { Promise.reject(new Error(s)); await sleep(5); });
    let tries = 0;
    at('flaky', function (s) { this.retries(1); if (tries++ === 0) fails(new Error(s)); });
    at('output', (s) => {
      log(s); console.error({ s }); log(JSON.stringify({ body: JSON.stringify({ s }) }));
      log(encodeURIComponent(s), String(new URLSearchParams({ s })), inspect(s, { maxStringLength: 17 }));
      log('Basic', Buffer.from('ada:' + s).toString('base64'));
      process.stdout.write(Buffer.from(s + '\\n'));
      for (const character of s + '\\n') process.stdout.write(character);
    });
    at('attachments', (s) => {
      attach(s, s); attach('json', { s }); attach('bytes', Buffer.from(s));
      attach('page', '<p>' + s.replace(/&/g, '&amp;').replace(/</g, '&lt;') + '</p>', 'text/html');
      fails(new Error('to save them'));
    });
  }
  for (const name of ['API_TOKEN', 'LONG_SECRET', 'PRIVATE_KEY', 'loadedPass']) {
    const s = process.env[name];
    describe('suite ' + s, () => {
      given('I say ' + s);
      it('title ' + s, () => { attach('note', 'x'); fails(new Error('no')); });
      it.skip('skipped ' + s);
      it.each([{ s }])('row <s>', () => {});
      cases((text) => text, [{ args: [s], returns: s + '!' }]);
      thus('it is false', s);
      describe('unknown', () => { given('nobody wrote ' + s); it('x', () => {}); });
      describe('hook', () => { before('named ' + s, () => fails(new Error(s))); it('x', () => {}); });
      places(() => s);
    });
  }
  describe('later', () => {
    before(() => { process.env.HOOK_PASSWORD = process.env.IN_HOOK; });
    places(() => process.env.IN_HOOK);
  });`;

type Secrets = Record<string, string>;

function projectOf({ API_TOKEN }: Secrets) {
  const cell = API_TOKEN.replaceAll('\\', '\\\\');
  return new Project({
    'package.json': '{ "mocha": { "require": "steps.js" } }',
    'steps.js': script(STEPS),
    'test/a.js': script(SPEC),
    'test/b.js': `it('has it in its source', () => {\n  throw new Error(${JSON.stringify(API_TOKEN)});\n});`,
    'test/c.feature': `Feature: f\n  Scenario Outline: o <s>\n    Given I say <s>\n    Then it prints and fails\n      | ${cell} |\n    Examples:\n      | s |\n      | ${cell} |\n`,
  });
}

function expectNoLeak(env: Secrets, { out }: Result, project: Project) {
  const words = Object.values(env).flatMap((secret) => secret.match(/[a-z\d]{9}/gi));
  const leak = new RegExp(words.map((each) => each.slice(0, 7)).join('|'), 'i');
  const printed = [out, ...(out.match(/(?<=Basic )\S+/g) ?? []).map((run) => Buffer.from(run, 'base64'))];
  for (const [where, text] of Object.entries({ output: printed.join('\n'), ...writtenBy(project) })) {
    const leaking = text.split(/\n|\\n/).filter((line) => leak.test(line));
    const shown = leaking
      .slice(0, 5)
      .map((line) => line.slice(Math.max(0, line.search(leak) - 60)).slice(0, 160));
    expect(shown, `${where}, with the seed ${seed}`).to.deep.equal([]);
  }
  expect(out).to.include('***');
}

describe('a secret from the environment', () => {
  const samples = fc.sample(secrets, { seed, numRuns: numRuns * 5, unbiased: true });
  const samplesFor = (way: number) => samples.slice(way * numRuns, (way + 1) * numRuns);

  MODES.forEach((mode, way) => {
    it(`is in no output, report or attachment ${mode.join(' ')}`, async function () {
      this.timeout(60_000 * numRuns);
      for (const env of samplesFor(way)) {
        const project = projectOf(env);
        const result = await project.cli(['test', 'test/*', ...mode, ...REPORTS], { env });
        expect(result.stdout).to.match(/\b\d\d passing[^]*\b\d\d failing/);
        const written = Object.keys(writtenBy(project));
        expect(written.filter((name) => name.startsWith('test-results'))).to.have.length(24);
        expectNoLeak(env, result, project);
      }
    });
  });

  it('is in no list, check or report of Mocha', async function () {
    this.timeout(60_000 * numRuns);
    for (const env of samplesFor(3)) {
      const project = projectOf(env);
      for (const args of [
        ['test', '--list'],
        ['test', '--list', '--json'],
        ['check'],
        ['test', '-R', 'json'],
      ]) {
        expectNoLeak(env, await project.cli([...args, 'test/*'], { env }), project);
      }
    }
  });

  it('is in no report of a formatter of cucumber-js', async function () {
    this.timeout(60_000 * numRuns);
    for (const env of samplesFor(4)) {
      for (const mode of [[], ['--parallel', '2']]) {
        const project = new CucumberProject({
          'features/a.feature': 'Feature: a\n  Scenario: b\n    Given a leak\n',
          'features/steps.js': `require('@cucumber/cucumber').Given('a leak', function () {
            const s = (process.env.HOOK_PASSWORD = process.env.IN_HOOK) + process.env.API_TOKEN;
            this.log(s);
            this.attach(Buffer.from(s), { mediaType: 'text/plain', fileName: s });
            this.attach(Buffer.from(s).toString('base64'), 'base64:text/plain');
            require('node:assert').strictEqual(s, process.env.PRIVATE_KEY);
          });`,
        });
        const formats = ['message:out/m.ndjson', 'json:out/c.json', 'junit:out/j.xml', 'summary'];
        const args = ['cucumber', ...mode, ...formats.flatMap((format) => ['--format', format])];
        const result = await project.cli(args, { env });
        expect([result.code, project.read('out/c.json')]).to.satisfy(
          ([code, json]) => code === 1 && json.includes('***'),
        );
        expectNoLeak(env, result, project);
      }
    }
  });
});
