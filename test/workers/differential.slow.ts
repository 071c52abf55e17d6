import { expect } from 'chai';
import fc from 'fast-check';
import { allTests } from '../../src/record/walk';
import { readHtml } from '../../src/reports/read-html';
import { withOwnModules } from '../cli/support';
import { lines, Project, script } from '../support/project';

// Random trees, run serially and on three workers. WORKER_TREES=200 makes that many.
const count = Number(process.env.WORKER_TREES ?? 5);

const STEPS = `addSteps({
  passes: () => {},
  waits: () => sleep(40),
  nests: () => step('waits'),
  skips() { this.skip(); },
  throws: () => assert.deepStrictEqual({ list: [1], when: new Date(0) }, { list: [2n] }),
  rejects: () => Promise.reject(new Error('outer', { cause: new TypeError('inner') })),
  'times out'() { this.timeout(5); return new Promise(() => {}); },
  'leaves a mess': () => { cleanup(() => assert.fail('cleanup')); },
  flickers: () => assert(current.attempt > 1),
});`;
const SOUND = ['passes', 'waits', 'nests'];
const FAULTS = ['skips', 'throws', 'rejects', 'times out', 'leaves a mess', 'flickers', 'unknown'];

/** Logs the events of suites and tests, beside the default reporter's output. */
const REPORTER = `const Reporter = require('fredastaire/reporter');
module.exports = class extends Reporter { constructor(runner, options) { super(runner, options);
  for (const event of ['suite', 'suite end', 'test', 'retry', 'pass', 'fail', 'pending', 'test end'])
    runner.on(event, (each) => console.error('EVENT', event, each.constructor.name, each.fullTitle(), each.state ?? ''));
} };`;

/** `$` stands where each title gets a number of its own. */
function filesOf(soundness: number) {
  const text = fc.oneof(
    { arbitrary: fc.constantFrom(...SOUND), weight: soundness },
    fc.constantFrom(...FAULTS),
  );
  const some = (each: fc.Arbitrary<string>, maxLength: number, minLength = 0) =>
    fc.array(each, { minLength, maxLength }).map((all) => all.join('\n'));
  const written = (...forms: string[]) =>
    fc.tuple(fc.constantFrom(...forms), text).map(([form, step]) => form.replace('%', step));
  const hooks = ['before', 'beforeEach', 'afterEach', 'after'].map((name) => `${name}(() => step('%'));`);
  const setup = some(written(`given('%');`, `when('%');`, `this.retries(1);`, ...hooks), 3).map((code) =>
    // Mocha gives no sound meaning to a skip in a later hook.
    code.replace(/(after(Each)?\(.*)'skips'/g, "$1'passes'"),
  );
  const tag = fc.constantFrom('', '', ' @parallel', ' @parallel', ' @serial', ' @lock:a', ' @exclusive');
  const tests = some(
    written(
      `it('t$', () => step('%'));`,
      `it('t$ @lock:a', () => step('%'));`,
      `it.failing('t$', () => step('%'));`,
      `it('t$');`,
    ),
    4,
    1,
  );
  const suite = (inside: fc.Arbitrary<string>) =>
    fc
      .tuple(fc.constantFrom('describe', 'describe.isolated'), tag, setup, tests, inside)
      .map(([word, tag, ...parts]) => `${word}('s$${tag}', function () {\n${parts.join('\n')}\n});`);
  const spec = fc
    .tuple(some(written(`it('t$', () => step('%'));`), 1), some(suite(some(suite(fc.constant('')), 2)), 4, 2))
    .map((parts) => parts.join('\n'));
  const scenario = fc
    .tuple(
      fc.constantFrom('', '', '@retries:1', '@skip', '@soft', '@exclusive'),
      some(written('Given %', 'Then %'), 3, 1),
    )
    .map(([tag, steps]) => `${tag}\nScenario: t$\n${steps}`);
  const feature = fc
    .tuple(some(scenario, 5, 2), tag, some(scenario, 3, 1))
    .map(([own, tag, ruled]) => `Feature: f\n${own}\n${tag}\nRule: r\n${ruled}`);
  return fc.record({ 'a.js': spec, 'b.js': spec, 'c.feature': feature });
}

const outline = ({ kind, text, status, steps }) => [kind, text, status, steps?.map(outline)];

describe('a run on three workers', () => {
  for (let seed = 0; seed < count; seed++) {
    const args = [[], ['--shuffle', '--seed', '3'], ['--grep', 't\\d*[0-6]\\b'], [], ['--retries', '1']][
      seed % 5
    ];

    it(`gives the events, the output, the record and the exit code of a serial run: tree ${seed} ${args.join(' ')}`, async () => {
      const [files] = fc.sample(filesOf([3, 8, 20][seed % 3]), { seed, numRuns: 1, unbiased: true });
      const project = withOwnModules(new Project({ 'steps.js': script(STEPS), 'reporter.js': REPORTER }));
      let made = 0;
      for (const [name, text] of Object.entries(files)) {
        const numbered = text.replaceAll('$', () => String(made++));
        project.write({ [`test/${name}`]: name.endsWith('.js') ? script(numbered) : numbered });
      }
      const run = async (...more: string[]) => {
        const flags = [
          '-r',
          'steps.js',
          '-R',
          './reporter.js',
          '--slow',
          '99999',
          '-t',
          '20000',
          '--report',
          'r.html',
        ];
        const { code, stdout, stderr } = await project.cli(['test', ...flags, ...args, ...more]);
        const record = readHtml(`${project.dir}/r.html`);
        const tests = allTests(record.root).map(
          ({ test: { id, title, status, place, attempts }, suites }) => {
            const tries = attempts.map(({ steps, errors }) => [
              steps.map(outline),
              errors.map(({ message }) => message),
            ]);
            return {
              id,
              title,
              status,
              place,
              tries,
              suites: suites.map((suite) => [suite.title, suite.before.map(outline)]),
            };
          },
        );
        // Where Node took up a callback differs, and so does what was slowest.
        const shown = lines(stdout.replace(/^ +Slowest[^]*?\n\n/m, '')).filter(
          (line) => !/^at .*node:/.test(line),
        );
        return { said: lines(stderr), shown, tests, code };
      };
      const serial = await run();
      expect(serial.said.length).to.be.above(20);
      const pooled = await run('--workers', '3');
      // One by one, since Mocha cuts a long diff short.
      for (const part of ['said', 'shown', 'tests']) {
        serial[part].forEach((each, at) => expect(pooled[part][at], `${part} ${at}`).to.deep.equal(each));
      }
      expect(pooled).to.deep.equal(serial);
    });
  }
});
