// Suites whose results are known. rules.test.ts holds us to them, and differential.system.ts holds cucumber-js to them.
import type { Suite } from './support';

/** The first word of a scenario's name is the status that it should get. */
export type Case = Suite & { said: string[]; passes?: boolean; runsNothing?: boolean };

export const CASES: Record<string, Case> = {
  matching: {
    steps: `
      defineParameterType({ name: 'colour', regexp: /red|blue/, transformer(name) { return this.parameters.shade + name; } });
      defineParameterType({ name: 'later', regexp: /soon/, transformer: async (word) => word.length });
      defineParameterType({ name: 'bad', regexp: /bad/, transformer() { throw new Error('no'); } });
      defineParameterType({ name: 'first', regexp: /[x-z]+/, transformer: () => 'first' });
      defineParameterType({ name: 'liked', regexp: /[x-z]+/, transformer: () => 'liked', preferForRegexpMatch: true });
      Given('a cuke(s) in a bag/box', () => say('optional'));
      Given('a \\\\(b\\\\) \\\\{c}', () => say('escaped'));
      Given(/^(\\d+) of (red|blue) and (\\w+)( twice)?$/, (a, b, c, d) => say([a, b, c, d]));
      Given(/^nested ((a)(b)) ([x-z]+)$/, (a, b) => say([a, b]));
      Given(/inside/i, () => say('unanchored'));
      When('{colour} {later} {float} {string}', (a, b, c, d) => say([a, b, c, d]));
      When('it is {bad}', (a) => say('never'));
      When('an {unknown} type', (a) => say('never'));
      Then('twice', () => {});
      Then('twice', () => {});
      defineStep('exactly 3', () => {});
      defineStep('exactly {int}', (n) => {});
      Given('plain spaces', () => {});
      Given('the word {word}', (word) => say(word.length));`,
    feature: `
      Scenario: PASSED a string is an expression
        Given a cukes in a box
        And a (b) {c}
      Scenario: UNDEFINED and not its own text
        Given a cuke(s) in a bag/box
      Scenario: PASSED groups go through types
        Given 12 of red and more
        And nested ab xyz
        And it is INSIDE this
        When blue soon 1.5 "a b"
      Scenario: FAILED a transformer throws
        When it is bad
      Scenario: UNDEFINED an unknown type
        When an {unknown} type
      Scenario: AMBIGUOUS a duplicate
        Then twice
      Scenario: AMBIGUOUS a literal does not win
        Then exactly 3
      Scenario: UNDEFINED a no-break space
        Given plain\u00a0spaces
      Scenario: PASSED an accent stays as it is written
        Given the word e\u0301`,
    parameters: { shade: 'dark ' },
    said: [
      'optional',
      'escaped',
      "[ 12, 'dark red', 'more', null ]",
      "[ 'a', 'liked' ]",
      'unanchored',
      "[ 'dark blue', 4, 1.5, 'a b' ]",
      '2',
    ],
  },

  arguments: {
    steps: `
      Given('a table {int}', (n, table) => say(n, table instanceof DataTable, table.hashes(), table.rows(), table.rowsHash(), table.transpose().raw()));
      Given('a text', (text) => say([text]));
      Given('a callback', (done) => { setTimeout(() => { say('called back'); done(); }, 5); });
      Given('a callback after {int}', (n, text, done) => done(null, text));
      Given('a callback with an error', (done) => { setImmediate(done, new Error('no')); });
      Given('a callback with false', (done) => done(false));
      Given('a callback twice', (done) => { done(); done(new Error('unheard')); });
      Given('both ways', async (done) => done());
      Given('too few for {int}', () => say('never'));
      Given('too many', (a, b) => say('never'));
      Given('the rest', (...rest) => say(rest.map((each) => typeof each)));`,
    feature: `
      Scenario: PASSED data
        Given a table 1
          | a | a |
          | 1 | 2 |
        And a text
          """
          """
        And a callback
        And a callback twice
        And the rest
      Scenario: PENDING by a callback
        Given a callback after 1
          """
          pending
          """
      Scenario: FAILED by a callback
        Given a callback with an error
      Scenario: FAILED by a falsy error
        Given a callback with false
      Scenario: FAILED a callback and a promise
        Given both ways
      Scenario: FAILED too few
        Given too few for 1
      Scenario: FAILED too many
        Given too many
      Scenario: FAILED no parameter for a table
        Given the rest
          | a |`,
    said: [
      "1 true [ { a: '2' } ] [ [ '1', '2' ] ] { '1': '2', a: 'a' } [ [ 'a', '1' ], [ 'a', '2' ] ]",
      "[ '' ]",
      'called back',
      "[ 'function' ]",
    ],
  },

  results: {
    steps: `
      const tries = {};
      Before(function ({ pickle }) { this.attempt = tries[pickle.name] = (tries[pickle.name] ?? 0) + 1; });
      After(function ({ pickle, result, willBeRetried }) { say(pickle.name.split(' ')[1], result?.status, willBeRetried); });
      Given('it returns {word}', async (word) => (word === 'false' ? false : word));
      Given('it says {word}', (word) => say(word));
      Given('it throws', () => { throw undefined; });
      Given('it fails once, then {word}', function (word) { assert.equal(this.attempt, 2); return word; });
      Given('two', () => {});
      Given('two', () => {});`,
    feature: `
      Scenario: PASSED false
        Then it returns false
      Scenario: SKIPPED skip
        Given it returns skipped
        And it says never
      Scenario: PENDING pending
        Given it returns pending
        And it says never
      Scenario: UNDEFINED undefined
        Given it says first
        And nobody knows this
        And it says never
      Scenario: UNDEFINED skip+undefined
        Given it returns skipped
        And nobody knows this
      Scenario: AMBIGUOUS undefined+ambiguous
        Given nobody knows this
        And two
      Scenario: FAILED throw+undefined
        Given it throws
        And nobody knows this
      Scenario: PASSED flaky
        Given it fails once, then passes
      Scenario: SKIPPED flaky+skip
        Given it fails once, then skipped
      Scenario: PASSED empty`,
    retries: 1,
    said: [
      'false PASSED false',
      'skip SKIPPED false',
      'pending PENDING false',
      'first',
      'undefined UNDEFINED false',
      'skip+undefined UNDEFINED false',
      'undefined+ambiguous AMBIGUOUS false',
      'throw+undefined FAILED true',
      'throw+undefined FAILED false',
      'flaky FAILED true',
      'flaky PASSED false',
      'flaky+skip FAILED true',
      'flaky+skip SKIPPED false',
      'empty undefined undefined',
    ],
  },

  'our tags, and Markdown': {
    steps: `
      Given('it passes', () => sleep(20));
      Given('it fails', () => { say('tried'); assert.fail(); });
      Given('a table', (table) => say(table.raw()));`,
    feature: {
      'a.feature': `Feature: a
        @skip
        Scenario: FAILED skip
          Given it fails
        @only @timeout:1
        Scenario: PASSED only
          Given it passes
        @failing @retries:2 @soft
        Scenario: FAILED failing
          Then it fails
          And it fails`,
      'b.feature.md':
        '# Feature: b\n\nSome prose.\n\n## Scenario: PASSED in Markdown\n\n* Given a table\n  | a |\n  | - |\n  | 1 |\n',
    },
    said: ['tried', 'tried', "[ [ 'a' ], [ '1' ] ]"],
  },

  world: {
    steps: `
      class Shop extends World {
        #count = 0;
        timeout = 'mine';
        constructor(options) { super(options); say(Object.keys(options)); }
        add() { return ++this.#count; }
      }
      setWorldConstructor(Shop);
      BeforeAll(() => { context.parameters.token = 't'; assert.throws(() => world.x); });
      Before(function () { say(this instanceof Shop, Object.keys(this), this.parameters, 'skip' in this); });
      Given('it is used', function () { this.test = this.skip = this.runnable = this.add(); this.parameters.list.push(1); });
      Given('it is seen', async () => { await sleep(1); world.retries = 2; say(world.test, world.timeout, world instanceof Shop); assert.throws(() => context.parameters); });
      Given('it hangs', { timeout: 5 }, () => new Promise(() => {}));
      After(function () { say(this.add(), this.retries); });`,
    feature: `
      Scenario: PASSED one
        Given it is used
        And it is seen
      Scenario: FAILED two
        Given it hangs`,
    parameters: { list: [] },
    said: [
      "[ 'attach', 'log', 'link', 'parameters' ]",
      "true [ 'attach', 'log', 'link', 'parameters', 'timeout' ] { list: [], token: 't' } false",
      '1 mine true',
      '2 2',
      "[ 'attach', 'log', 'link', 'parameters' ]",
      "true [ 'attach', 'log', 'link', 'parameters', 'timeout' ] { list: [], token: 't' } false",
      '1 undefined',
    ],
  },

  hooks: {
    steps: `
      Before('@before', () => { throw new Error('before'); });
      Before({ tags: '@skips' }, () => 'skipped');
      Before({ tags: 'not @quiet', name: 'second' }, ({ pickle, gherkinDocument }, done) => { say('B', pickle.uri, gherkinDocument.uri, gherkinDocument.feature.name); done(); });
      Before('bare', () => say('never'));
      After(({ result, error }) => say('A', result.status, result.exception?.message, error?.message ?? error));
      After('@after', async () => assert.fail('after'));
      After('@overrules', ({ result }) => { result.status = Status.FAILED; result.message = 'overruled'; });
      BeforeStep('@steps', ({ pickleStep }) => say('BS', pickleStep.text));
      BeforeStep('@beforeStep', () => { throw new Error('before step'); });
      AfterStep('@steps or @beforeStep', ({ result, error }) => say('AS', result?.status, error));
      AfterStep('@afterStep', () => { throw new Error('after step'); });
      Given('it runs', () => say('runs'));
      Given('it throws a text', () => { throw 'text'; });`,
    feature: `
      @before
      Scenario: FAILED in Before
        Given it runs
      @skips
      Scenario: SKIPPED in Before
        Given it runs
      @after @quiet
      Scenario: FAILED in After
        Given it runs
      @skips @after
      Scenario: FAILED in After, though skipped
        Given it runs
      @overrules @quiet
      Scenario: FAILED by a status that After sets
        Given it runs
      @steps
      Scenario: FAILED in a step
        Given it runs
        And it throws a text
      @beforeStep @quiet
      Scenario: FAILED in BeforeStep
        Given it runs
      @afterStep @quiet
      Scenario: FAILED in AfterStep
        Given it runs
        And it runs`,
    said: [
      'A FAILED before undefined',
      'A SKIPPED undefined undefined',
      ...['runs', 'A FAILED after undefined'],
      'A FAILED after undefined',
      ...['runs', 'A FAILED undefined undefined'],
      ...['B features/a.feature features/a.feature a', 'BS it runs', 'runs', 'AS PASSED undefined'],
      ...['BS it throws a text', 'AS FAILED text', 'A FAILED text text'],
      ...['AS undefined undefined', 'A FAILED before step undefined'],
      ...['runs', 'A FAILED after step undefined'],
    ],
  },

  'BeforeAll, AfterAll and a wrapper': {
    steps: `
      BeforeAll(() => { say('first'); return 'pending'; });
      BeforeAll({ timeout: -1 }, (done) => { setTimeout(() => { say('second'); done(); }, 5); });
      AfterAll(function () { say('last', Object.keys(this)); });
      AfterAll(() => sleep(5).then(() => say('last but one')));
      Given('step {int}', { wrapperOptions: 'loud' }, (n, done) => done(null, n === 2 ? 'skipped' : n));
      setDefinitionFunctionWrapper((fn, option) => function (...args) { if (option) say(option, args.length); return fn.apply(this, args); });`,
    feature: {
      'a.feature': 'Feature: a\nScenario: PASSED a\nGiven step 1',
      'b.feature': 'Feature: b\nScenario: SKIPPED b\nGiven step 2',
    },
    passes: true,
    said: ['first', 'second', 'loud 2', 'loud 2', 'last but one', "last [ 'parameters' ]"],
  },

  'a BeforeAll that fails': {
    steps: `
      BeforeAll({ timeout: 5 }, () => { say('first'); return new Promise(() => {}); });
      BeforeAll(() => say('never'));
      AfterAll(() => say('never'));
      Given('a step', () => say('never'));`,
    feature: '\nScenario: a\nGiven a step',
    runsNothing: true,
    said: ['first'],
  },

  'an AfterAll that fails': {
    steps: `
      AfterAll(() => say('never'));
      AfterAll(async () => { say('last'); throw new Error('no'); });
      Given('a step', () => {});`,
    feature: '\nScenario: PASSED a\nGiven a step',
    said: ['last'],
  },

  'an expression that is not well formed': {
    steps: "Given('a step', () => say('never')); Given('an (open', () => {});",
    feature: '\nScenario: a\nGiven a step',
    runsNothing: true,
    said: [],
  },

  'time-outs and stray errors': {
    steps: `
      const never = () => new Promise(() => {});
      const block = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
      Given('it hangs', never);
      Given('it forgets its callback', (done) => {});
      Given('it has longer', { timeout: 60000 }, () => sleep(60));
      Given('it has for ever', { timeout: -1 }, () => sleep(60));
      Given('it blocks', async () => block(60));
      Given('a timer throws', { timeout: -1 }, () => { setTimeout(() => { throw new Error('uncaught'); }); return never(); });
      Given('a promise is dropped', { timeout: -1 }, () => { Promise.reject(new Error('dropped')); return never(); });
      After(({ result, error }) => say(result.status, /timed out|uncaught|dropped/.exec(error?.message)?.[0]));
      After('@hangs', never);
      setDefaultTimeout(30);`,
    feature: `
      Scenario: FAILED a promise
        Given it hangs
      Scenario: FAILED a callback
        Given it forgets its callback
      Scenario: PASSED each by its own
        Given it has longer
        And it has for ever
        And it blocks
      @hangs
      Scenario: FAILED a hook
        Given it blocks
      Scenario: FAILED an uncaught error
        Given a timer throws
      Scenario: FAILED an unhandled rejection
        Given a promise is dropped`,
    said: [
      'FAILED timed out',
      'FAILED timed out',
      'PASSED undefined',
      'FAILED undefined',
      'FAILED uncaught',
      'FAILED dropped',
    ],
  },
};

export function expectedOf({ feature, said, passes = false, runsNothing }: Case) {
  const text = typeof feature === 'string' ? feature : Object.values(feature).join('\n');
  const names = runsNothing ? [] : [...text.matchAll(/Scenario: ((\w+).*)/g)];
  return {
    statuses: Object.fromEntries(names.map(([, name, status]) => [name, status])),
    passed: passes,
    said,
  };
}
