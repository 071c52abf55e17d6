import { expect } from 'chai';
import fc from 'fast-check';
import { toMarkdown } from '../../src/reports/markdown';
import { story } from '../support/project';
import { attempt, record, step, suite, test } from './records';

const STEPS = "'it holds {int}': (litres) => assert.deepStrictEqual({ litres: 1 }, { litres }),";
const SPEC = `
describe('Tank', () => {
  thus('it holds 2');
  it('drips', () => assert.ok(current.attempt > 1, 'wet')).retries(1);
});`;

/** What is left of a summary without its code, by CommonMark's rules for fences and spans. */
function outsideCode(markdown: string) {
  let fence: string | undefined;
  return markdown.split(/\r\n?|\n/).flatMap((line) => {
    if (fence) {
      if (new RegExp(`^ {0,3}${fence}\`*\\s*$`).test(line)) fence = undefined;
      return [];
    }
    fence = /^(`{3,})[^`]*$/.exec(line)?.[1];
    return fence ? 'BLOCK' : line.replace(/(?<!`)(`+)(?!`).*?(?<!`)\1(?!`)/g, 'CODE');
  });
}

describe('a summary in Markdown', () => {
  it('has the counts, problems, failures and flaky tests of a run, and of a merge', async () => {
    const project = story(STEPS, SPEC, {
      'package.json': JSON.stringify({ fredastaire: { steps: 'steps.js', projects: { a: {}, b: {} } } }),
    });
    await project.cli(['test', '--forbid-flaky', '--report', 'summary.md', '--report', 'r.html']);
    const first = project.read('summary.md');
    const { out } = await project.cli(['merge', 'r.html', '--report', 'summary.md']);
    expect(out).to.include('Wrote summary.md');
    for (const summary of [first, project.read('summary.md')]) {
      expect(summary)
        .to.include('## Failed')
        .and.include('2 failed, 2 passed.')
        .and.include('- `b`: 1 failed, 1 passed.')
        .and.match(/### Problems\n\n```text\n.*flaky/)
        .and.include('#### `a › Tank › ')
        .and.match(/- At `test\/a.js:2`\n- Step: `\w+ it holds 2`/)
        .and.include('Expected values to be strictly deep-equal')
        .and.match(/```diff\n[^`]*- +"?litres"?: 1\n\+ +"?litres"?: 2/)
        .and.include('- `a › Tank › drips` at `test/a.js:3` passed on attempt 2, after `wet`');
    }
  });

  it('replaces no other Markdown', async () => {
    const files = { 'README.md': '# Mine\n', 'a.feature.md': '# Feature: Mine\n' };
    const project = story(STEPS, SPEC, files);
    const reports = Object.keys(files).flatMap((name) => ['--report', name]);
    for (const command of [['test'], ['merge', 'r.html']]) {
      const { code, out } = await project.cli([...command, ...reports]);
      expect(code).to.equal(1);
      expect(out).to.include('would replace README.md, which is not the summary of a run');
      for (const [name, text] of Object.entries(files)) expect(project.read(name)).to.equal(text);
    }
  });

  it('stays within 1 MiB, and counts what it leaves out', () => {
    const failure = attempt([], { name: 'Error', message: '€'.repeat(5000) });
    const failed = Array.from({ length: 200 }, () => test('a', 'failed', { attempts: [failure] }));
    const flaky = test('b', 'passed', { attempts: [failure, attempt([])] });
    const summary = toMarkdown(record([suite('s', [...failed, flaky])]));
    expect(Buffer.byteLength(summary)).to.be.within(1_000_000, 1024 * 1024);
    const shown = summary.match(/^#### /gm).length;
    expect(summary)
      .to.include(`${200 - shown} more failures are left out`)
      .and.include('`s › b`');
  });

  it('keeps any text as text', () => {
    const summaryOf = (text: string) => {
      const error = { name: text, message: text, diff: { actual: text, expected: `${text}!` } };
      const failure = attempt([step(text, { status: 'failed', place: { file: text, line: 1 } })], error);
      const tests = [
        test(text, 'failed', { attempts: [failure], example: text }),
        test(text, 'passed', { attempts: [failure, attempt([])], file: text }),
      ];
      const project = suite(text, tests, { isProject: true });
      return outsideCode(toMarkdown(record([project], { problems: [text] }, { title: text })));
    };
    const marks = ['```', '\n```\n', '`'.repeat(300), '~~~', '<b>', '@me', '[a](b)', 'www.a.b', '\x1b[31m'];
    const text = fc.string({ unit: fc.constantFrom(...'a `\n\r\u2028\\|#*', ...marks), minLength: 1 });
    const plain = summaryOf('a');
    fc.assert(
      fc.property(text, (each) => void expect(summaryOf(each)).to.eql(plain)),
      { seed: 1, numRuns: 300 },
    );
  });
});
