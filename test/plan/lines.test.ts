import { expect } from 'chai';
import { PARALLEL, runTest, withOwnModules } from '../cli/support';
import { mochaMajor, Project, script, TSCONFIG } from '../support/project';

// Each line of these sources ends with what it selects. One run tries them all, on a copy of the file for each line.

const FEATURE = `
# a comment                      => none
@tag                             => a b r1 r2 r3 c d
Feature: F                       => a b r1 r2 r3 c d
  Background:                    => a b r1 r2 r3 c d
    * a name                     => a b r1 r2 r3 c d
  @tag                           => a
  Scenario: a                    => a
    * say a                      => a
      | x |                      => a
                                 => a b r1 r2 r3 c d
  Scenario: b                    => b
    * say b                      => b
      """                        => b
      text                       => b
      """                        => b
  Scenario Outline: o            => r1 r2 r3
    * say <r>                    => r1 r2 r3
    Examples:                    => r1 r2
      | r  |                     => r1 r2
      | r1 |                     => r1
      | r2 |                     => r2
    @tag                         => r3
    Examples:                    => r3
      | r  |                     => r3
      | r3 |                     => r3
  Rule: R                        => c d
    Scenario: c                  => c
      * say c                    => c
    Scenario: d                  => d
      * say d                    => d
                                 => none`;

const CODE = `
import { step } from 'fredastaire';        => none
interface Gone {                           => none
  lines: string;                           => none
}                                          => none
describe('outer :)', () => {               => a b c r1 r2 d e
  given('a name');                         => a b c r1 r2 d e
  it('a', async (): Promise<void> => {     => a
    // a bracket :)                        => a
    await step(\`say a\`.replace(/\\)/, '')); => a
  });                                      => a
                                           => a b c r1 r2 d e
  it(                                      => b
    'b',                                   => b
    () => step('say b'),                   => b
  );                                       => b
  describe('x', () => it('c', () =>        => c
    step('say c')));                       => c
  it.each([                                => r1 r2
    'r1', 'r2',                            => r1 r2
  ])('row', (row) =>                       => r1 r2
    step(\`say \${row}\`));                   => r1 r2
  describe('empty', () => {});             => none
  describe('steps', () => {                => d e
    thus('say d')                          => d
      .and('say e');                       => e
  });                                      => d e
});                                        => a b c r1 r2 d e
                                           => none`;

// The step "a name" comes first, so a test that ran without its set-up would print no file.
const STEPS = script(`addSteps({
  'a name': function () { world.name = require('path').parse(this.test.file ?? this.test.parent.file).name; },
  'say {word}': (word, data) => log('ran', world.name + '=' + word),
});`);

async function tryEveryLine(
  marked: string,
  ending: string,
  args: string[],
  project = new Project(),
  withNone = true,
) {
  const rows = marked
    .slice(1)
    .split('\n')
    .map((row, at) => {
      const [, text, words] = /^(.*?) *=> ([\w ]+)$/.exec(row);
      return {
        text,
        words: words.split(' '),
        spec: `my tests:1/${at + 1}.${ending}:${at + 1}`,
        line: at + 1,
      };
    });
  const source = rows.map(({ text }) => text).join('\r\n');
  project.write({
    'steps.js': STEPS,
    ...Object.fromEntries(rows.map(({ spec }) => [spec.replace(/:\d+$/, ''), source])),
  });
  const run = (some: typeof rows) =>
    runTest(project, ['-r', 'steps.js', ...args, ...some.map(({ spec }) => spec)]);

  const selecting = rows.filter(({ words }) => words[0] !== 'none');
  const { ran, code, out } = await run(selecting);
  const expected = selecting.flatMap(({ words, line }) => words.map((word) => `${line}=${word}`));
  expect([ran, code], out).to.deep.equal([expected.sort().join(' '), 0]);
  if (!withNone) return;

  const empty = rows.filter((row) => !selecting.includes(row));
  const refused = await run([selecting[0], ...empty]);
  expect(refused.stderr.match(/my tests:1\S+(?= selects nothing)/g)).to.have.members(
    empty.map(({ spec }) => spec),
  );
  expect(refused.code).to.equal(1);
}

describe('file:line', () => {
  for (const mode of [[], PARALLEL]) {
    it(`selects what holds each line of a feature ${mode[0] ?? ''}`, () =>
      tryEveryLine(FEATURE, 'feature', mode, withOwnModules(new Project())));
  }

  it('selects what holds each line of TypeScript, under tsx', () =>
    tryEveryLine(CODE, 'ts', [], withOwnModules(new Project())));

  it('does so for ES modules under tsx', () =>
    tryEveryLine(CODE, 'mts', [], withOwnModules(new Project()), false));

  it('does so under ts-node', async function () {
    const project = withOwnModules(new Project(), ['fredastaire', 'mocha', 'ts-node', 'typescript']);
    project.write({
      'tsconfig.json': JSON.stringify({ ...JSON.parse(TSCONFIG), 'ts-node': { transpileOnly: true } }),
    });
    const node = parseInt((await project.node(['-p', 'process.versions.node'])).stdout);
    // There, Node's own type stripping takes the file before ts-node can.
    if (mochaMajor === 10 && node >= 22) this.skip();
    await tryEveryLine(CODE, 'ts', [], project, false);
  });

  it("does so under Node's own type stripping", async function () {
    const project = withOwnModules(new Project(), ['fredastaire', 'mocha']);
    if (!(await project.node(['-p', 'Boolean(process.features.typescript)'])).stdout.includes('true')) {
      this.skip();
    }
    await tryEveryLine(
      CODE,
      'mts',
      ['--require', './none.js'],
      project.write({ 'none.js': "require.extensions['.ts'] ??= () => {};" }),
      false,
    );
  });

  const says = (title: string, how = 'it') => `${how}('${title}', () => console.log('ran ${title[0]}'));`;
  const project = () =>
    withOwnModules(
      new Project({
        'a.js': ["describe('S', () => {", says('a @slow'), says('b'), says('c'), '});'].join('\n'),
        'only.js': ["describe('S', () => {", says('d', 'it.only'), says('e'), '});'].join('\n'),
        'late.js': ['setTimeout(() => {', says('f'), says('g'), 'run(); }, 5);'].join('\n'),
        'helped.js': "const help = require('./help');\nhelp('h');\nhelp('i');",
        'help.js': "module.exports = (word) => it(word, () => console.log('ran', word));",
      }),
    );

  it('takes several lines, whole files beside them, and tests that a helper or --delay declares', async () => {
    const { ran, code, out } = await runTest(project(), [
      'a.js:2:4',
      'helped.js:3',
      'late.js',
      'late.js:3',
      '--delay',
    ]);
    expect([ran, code], out).to.deep.equal(['a c f g i', 0]);
  });

  for (const args of [
    'a.js:2:3 --tags not(@slow)',
    'a.js:2:3 --grep b',
    'only.js:2:3',
    'a.js:2 late.js:2 --ignore late.js',
    'a.js:0:2',
  ]) {
    it(`fails, and runs nothing, when a line is left with no test: ${args}`, async () => {
      const { ran, said, code } = await runTest(project(), args.split(' '));
      expect([ran, said.length, code]).to.deep.equal(['', 1, 1]);
      expect(said[0]).to.include('selects nothing');
    });
  }
});
