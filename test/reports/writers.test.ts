import { expect } from 'chai';
import fc from 'fast-check';
import { gherkin } from '../../steps/libraries';
import { plainText } from '../../src/record/text';
import { STEP_KINDS, STEP_STATUSES, TEST_KINDS, TEST_STATUSES } from '../../src/record/types';
import { verdictOf } from '../../src/record/verdict';
import { toCucumberJson } from '../../src/reports/cucumber-json';
import { diffLines } from '../../src/reports/diff';
import { toJUnit } from '../../src/reports/junit';
import { toMessages } from '../../src/reports/messages/envelopes';
import { readCucumberJson, readJUnit, readMessages } from './formats';
import { attempt, record, step, suite, test } from './records';

const messagesOf = (run) => readMessages(toMessages(run, gherkin().compile));
const statusesOf = ({ attempts }) => attempts.map((steps) => steps.map(({ status }) => status).join(' '));
const text = (body: string, more = {}) =>
  ({ type: 'text/plain', size: 1, body, encoding: 'utf8', ...more }) as const;

function feature(file: string, source: string) {
  const { AstBuilder, GherkinClassicTokenMatcher, GherkinInMarkdownTokenMatcher, Parser } = gherkin();
  let ids = 0;
  const Matcher = file.endsWith('.md') ? GherkinInMarkdownTokenMatcher : GherkinClassicTokenMatcher;
  return {
    file,
    source,
    document: new Parser(new AstBuilder(() => String(ids++)), new Matcher()).parse(source),
  };
}

describe('the writers', () => {
  it('agree on the counts and the verdict of any record, whatever its texts', async () => {
    const words = fc.string({
      unit: fc.constantFrom(
        'a',
        ' ',
        '\n',
        '\r',
        '\0',
        '\x1b[31m',
        ']]>',
        '</script>',
        '&',
        '"',
        '\ud800',
        '\uffff',
        '😀',
      ),
    });
    const error = fc.record({
      name: words,
      message: words,
      diff: fc.record({ actual: words, expected: words }),
    });
    const steps = (...statuses) =>
      fc.array(
        fc
          .record({
            text: words,
            data: words,
            kind: fc.constantFrom(...STEP_KINDS),
            status: fc.constantFrom(...statuses),
          })
          .map((more) => step('', more)),
        { maxLength: 4 },
      );
    const attempts = fc.array(
      fc
        .tuple(steps(...STEP_STATUSES), fc.array(error, { maxLength: 2 }))
        .map(([all, errors]) => attempt(all, ...errors)),
      { maxLength: 3 },
    );
    const tests = fc.array(
      fc
        .record({
          title: words,
          attempts,
          status: fc.constantFrom(...TEST_STATUSES),
          kind: fc.constantFrom(...TEST_KINDS),
        })
        .map((more) => test('', 'passed', more)),
      { maxLength: 4 },
    );
    const suites = fc.array(
      fc
        .tuple(words, tests, steps('passed', 'skipped'))
        .map(([title, all, before]) => suite(title, all, { before })),
      { maxLength: 3 },
    );
    const run = fc.record({
      failed: fc.boolean(),
      incomplete: fc.constantFrom(undefined, 'SIGINT.'),
    });
    const property = fc.asyncProperty(suites, run, async (all, summary) => {
      const whole = record(all, summary);
      const { passed, counts } = verdictOf(whole);
      const expected = {
        passed: counts.passed,
        failed: counts.failed,
        skipped: counts.skipped + counts.notRun,
      };
      const json = readCucumberJson(toCucumberJson(whole, gherkin().compile));
      for (const read of [await readJUnit(toJUnit(whole)), messagesOf(whole), json]) {
        expect(read.counts).to.deep.equal(expected);
        expect(read.success).to.equal(passed);
      }
    });
    await fc.assert(property, { seed: 14, numRuns: 150 });
  });

  it('drop colour codes, and show other control characters', () => {
    expect(plainText('\x1b[1;31mred\x1b[0m \0\x07\x1b \x85\ud800 😀\t\n')).to.equal(
      'red \\x00\\x07\\x1b \\x85\\ud800 😀\t\n',
    );
  });

  it('leave long stretches of equal lines out of a diff, and give up on one that is all changes', () => {
    const lines = (count: number, word: string) =>
      Array.from({ length: count }, (_, at) => word + at).join('\n');
    const signs = (actual: string, expected: string) =>
      diffLines({ actual, expected })
        .map(({ sign }) => sign)
        .join('');
    const equal = lines(50, 'a');
    expect(signs(`${equal}\nx\n${equal}`, `${equal}\ny\n${equal}`)).to.equal('gap    -+    gap');
    expect(signs(lines(600, 'a'), lines(600, 'b'))).to.equal('-'.repeat(600) + '+'.repeat(600));
  });

  describe('JUnit', () => {
    it('numbers the names that are equal in one class, and in no other', async () => {
      const twins = suite('a', [test('x', 'failed'), test('x', 'failed'), test('x #1', 'passed')]);
      const elsewhere = suite('a', [test('x', 'passed', { file: 'test/b.js' })]);
      const { cases } = await readJUnit(
        toJUnit(record([twins, suite('b', [test('x', 'passed')]), elsewhere])),
      );
      expect(cases.map(({ name }) => name)).to.deep.equal(['x #2', 'x #3', 'x #1', 'x', 'x #4']);
    });

    it('gives a flaky test a flakyFailure for each failed attempt, and no failure', () => {
      const failed = attempt([], { name: 'RangeError', message: 'once' });
      const xml = toJUnit(
        record([suite('a', [test('x', 'passed', { attempts: [failed, attempt([]), failed, attempt([])] })])]),
      );
      const element =
        '<flakyFailure message="once" type="RangeError">\n<stackTrace>RangeError: once</stackTrace>';
      expect(xml.split(element)).to.have.length(3);
      expect(xml).not.to.include('<failure');
    });

    it('tells set-up, nested steps, data, the diff and attachments', async () => {
      const error = { name: 'AssertionError', message: 'a ]]> <b>', diff: { actual: '1', expected: '2' } };
      const inner = step('inner', {
        keyword: undefined,
        status: 'failed',
        attachments: [text('', { path: 'out/b.txt' })],
      });
      const outer = step('outer', { status: 'failed', data: '[[ATTACHMENT|secret.txt]]', steps: [inner] });
      const before = [step('a ship', { attachments: [text('', { path: 'out/a.txt' })] })];
      const tests = [
        test('x', 'passed'),
        test('y', 'passed'),
        test('z', 'failed', { attempts: [attempt([outer], error)] }),
      ];
      const { cases } = await readJUnit(toJUnit(record([suite('fleet', tests, { before })])));
      expect(cases.map((each) => each['system-out'][0].split('\n'))).to.deep.equal([
        ['Given a ship ... passed in 1 ms', '[[ATTACHMENT|out/a.txt]]'],
        ['Given a ship ... passed in 1 ms'],
        [
          'Given a ship ... passed in 1 ms',
          'Given outer ... failed in 1 ms',
          '    [[ ATTACHMENT|secret.txt]]',
          '  inner ... failed in 1 ms',
          '[[ATTACHMENT|out/a.txt]]',
          '[[ATTACHMENT|out/b.txt]]',
        ],
      ]);
      expect(cases[2].classname).to.equal('fleet');
      expect(cases[2].failure[0]).to.deep.equal({
        type: 'AssertionError',
        message: 'a ]]> <b>',
        inner: 'AssertionError: a ]]> <b>\n\n+ expected - actual\n\n- 1\n+ 2',
      });
    });
  });

  describe('Messages', () => {
    it('keep the statuses, hooks, attachments and attempts of scenarios, in Markdown too', () => {
      const features = [
        feature('a.feature', 'Feature: A\nScenario: a\nGiven 1\nAnd 2\nAnd 3\nAnd 4'),
        feature('b.feature.md', '# Feature: B\n## Scenario: b\n* Given 1'),
      ];
      const hook = (kind, more = {}) => step('hook', { kind, keyword: undefined, ...more });
      const scenario = (file: string, status, ...attempts) =>
        test('', status, { kind: 'scenario', file, place: { file, line: 2 }, attempts });
      const failures = (['pending', 'undefined', 'ambiguous'] as const).map((status) => step('', { status }));
      const picture = text('AAEC', { type: 'image/png', encoding: 'base64', name: 'a.png' });
      const tests = [
        scenario(
          'a.feature',
          'failed',
          attempt([hook('before', { attachments: [text('hi')] }), ...failures, hook('after')]),
        ),
        scenario(
          'b.feature.md',
          'passed',
          attempt([step('1', { status: 'failed' }), hook('after')], { name: 'Error', message: 'once' }),
          attempt([step('1', { attachments: [picture, text(undefined, { path: '/big.txt' })] })]),
        ),
      ];
      const { all, cases } = messagesOf(record([suite('', tests)], {}, { features }));
      expect(cases.map(statusesOf)).to.deep.equal([
        ['PASSED PENDING UNDEFINED AMBIGUOUS SKIPPED PASSED'],
        ['FAILED PASSED', 'PASSED PASSED'],
      ]);
      expect(all('testCaseFinished').map(({ willBeRetried }) => willBeRetried)).to.deep.equal([
        false,
        true,
        false,
      ]);
      expect(all('source').map(({ mediaType }) => mediaType.split('+')[1])).to.deep.equal([
        'plain',
        'markdown',
      ]);
      expect(
        all('attachment').map((each) => [each.fileName, each.mediaType, each.contentEncoding, each.body]),
      ).to.deep.equal([
        [undefined, 'text/plain', 'IDENTITY', 'hi'],
        ['a.png', 'image/png', 'BASE64', 'AAEC'],
      ]);
      expect(all('externalAttachment')[0].url).to.match(/^file:.*big.txt$/);
    });

    it('tell a scenario that two merged runs have each run as two', () => {
      const features = [feature('a.feature', 'Feature: A\nScenario: a\nGiven 1')];
      const scenario = {
        kind: 'scenario',
        file: 'a.feature',
        place: { file: 'a.feature', line: 2 },
      } as const;
      const tests = [test('a', 'failed', scenario), test('a', 'passed', scenario)];
      const { counts } = messagesOf(record([suite('', tests)], {}, { features }));
      expect(counts).to.deep.equal({ passed: 1, failed: 1, skipped: 0 });
    });

    it('give suites in code a document whose source Gherkin reads the same', () => {
      const own = attempt([step('it flies', { keyword: 'Then ', data: 'a\nb' })]);
      const inner = suite('inner', [test('flies', 'passed', { tags: ['@a'], attempts: [own] })], {
        before: [step('fuel')],
      });
      const outer = suite('outer', [test('waits', 'skipped')], { before: [step('a ship')], suites: [inner] });
      const { all } = messagesOf(record([outer]));
      let ids = 0;
      const parsed = gherkin().compile(feature('a', all('source')[0].data).document, 'a', () =>
        String(ids++),
      );
      const gist = (pickles) =>
        pickles.map(({ name, location, tags, steps }) => [
          `${name}:${location.line} ${tags.map((tag) => tag.name)}`,
          ...steps.map((each) => each.text + (each.argument?.docString.content ?? '')),
        ]);
      expect(gist(all('pickle'))).to.deep.equal(gist(parsed));
      expect(gist(parsed)[1].slice(1)).to.deep.equal(['a ship', 'fuel', 'it fliesa\nb']);
    });
  });
});
