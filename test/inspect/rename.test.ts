import { expect } from 'chai';
import { outline, removeSamples, Sample, scenario } from './support';

describe('renaming a step', () => {
  afterEach(removeSamples);

  const REWORDED = [
    // The name as it is written, a use, the new name, and then the use.
    ["'I have {int} cukes'", 'I have 3 cukes', '{int} cukes are mine', '3 cukes are mine'],
    ["'{string} to {string}'", `"a to b" to 'c'`, 'from {string} at {string}', `from "a to b" at 'c'`],
    ["'I have {int} cuke(s)'", 'I have 1 cuke', 'I own {int} cuke(s)', 'I own 1 cuke'],
    ["'I have {int} cuke(s)'", 'I have 2 cukes', 'I have {int} apple(s)', 'I have 2 apples'],
    ["'I have {int} cukes'", 'I have 2 cukes', 'I have {int} cuke(s)', 'I have 2 cukes'],
    ["'{int} is in/on it'", '1 is on it', '{int} lies inside/upon it', '1 lies upon it'],
    ["'{int} is (not )odd'", '2 is not odd', '{int} seems (not )odd', '2 seems not odd'],
    ["'a (b)'", 'a (b)', 'c/d (e)', 'c/d (e)'],
    ['"pay {int}"', 'pay 5', 'pay \\({int}\\) "now"', 'pay (5) "now"'],
    ["'caf\u00e9 {word} x'", 'cafe\u0301 the\u0301 x', 'bar {word}', 'bar the\u0301'],
    ["'a {int} b'", 'a\u00a01 b', 'c {int}', 'c 1'],
    ['/^I have (\\d+) cukes?$/', 'I have 2 cukes', '/^(\\d+) (?:is|are) mine$/', '2 are mine'],
    ['/^it is (not )?"([^"]*)"$/i', 'It is "x"', '/^it looks (not )?like "([^"]*)"$/i', 'it looks like "x"'],
  ];
  for (const [name, use, newName, expected] of REWORDED) {
    it(`rewords ${use} by ${newName}`, () => {
      const sample = new Sample({ 'steps.js': `addSteps(${name}, f);`, 'a.feature': scenario(use) });
      sample.apply(sample.ask.rename(...sample.at('a.feature', 'Given '), newName).edits);
      expect(sample.files['a.feature']).to.equal(scenario(expected));
      expect(sample.ask.target(...sample.at('a.feature', 'Given ')).definitions[0].name).to.equal(newName);
    });
  }

  it('keeps placeholders, and reaches backgrounds, Markdown, other languages and files that are not loaded', () => {
    const files = (text: (a: string, b: string) => string) => ({
      'a.feature': outline(text('<n>', '"to <who>"'), 'n | who', '1 | Al', '22 | '),
      'b.feature': `# language: ja\n機能: F\n背景:\n  前提${text('1', '"😀"')}\n`,
      'c.feature.md': `# Feature: F\n## Scenario: S\n* Given ${text('2', '""')}\n\nGiven send 3 "prose"\n`,
      'd.feature': `Feature: F\n  Given send 4 "description"\nScenario: S\n  * ${text('5', '"x"')}\n  """\n  * send 6 "doc"\n  """`,
      'other/a.js': `given(\`${text('7', '"y"')}\`);`,
    });
    const sample = new Sample({
      'steps.js': "addSteps({ 'send {int} {string}': f });",
      ...files((a, b) => `send ${a} ${b}`),
    });
    sample.apply(sample.ask.rename(...sample.at('steps.js', 'send'), 'post {int} times {string}').edits);
    expect(sample.files).to.include(files((a, b) => `post ${a} times ${b}`));
  });

  const KEYS = [
    [
      'addSteps({ a: () => ({ old: 1 }), old() {} });',
      "addSteps({ a: () => ({ old: 1 }), 'it\\'s new'() {} });",
    ],
    ['const old = f;\naddSteps({ old });', "const old = f;\naddSteps({ 'it\\'s new': old });"],
    [
      'const all = {\n  ["old"]: f,\n};\naddSteps(all);',
      'const all = {\n  ["it\'s new"]: f,\n};\naddSteps(all);',
    ],
    ["Given(\n  `old`, f);\ndescribe('old');", "Given(\n  `it's new`, f);\ndescribe('old');"],
  ];
  for (const [before, after] of KEYS) {
    it(`rewrites the name in ${JSON.stringify(before)}`, () => {
      const sample = new Sample({ 'steps.js': before, 'a.feature': scenario('old') });
      sample.apply(sample.ask.rename(...sample.at('a.feature', 'Given '), "it's new").edits);
      expect(sample.files['steps.js']).to.equal(after);
    });
  }

  const STEPS = "addSteps({ 'pay {int} now': f, 'rest {word}': f, 'pay 9 now': f });";
  type Refusal = [reason: string, newName: string, files?: object];
  const REFUSED: Refusal[] = [
    ['one line of text', ' '],
    ['would set the prototype', '__proto__'],
    ['cannot be told from its parameters', 'x', { 'steps.js': 'addSteps(/^pay (1) n(o)\\2?w$/, f);' }],
    ['not a pattern that can be written out', '/a|b/', { 'steps.js': 'addSteps(/^pay 1 now$/, f);' }],
    ['same parameters in the same order: {int}', 'pay {float} now'],
    ['not a pattern that can be written out', 'pay {int} (now'],
    ['is defined already', 'owe {int}', { 'b.js': "addSteps({ 'owe {int}': f });" }],
    ['a.feature:3 would match other definitions', 'rest {int}'],
    ['b.feature:3 would match other definitions', 'owe {int}', { 'b.feature': scenario('owe 2') }],
    [
      'b.feature:3 does not always stand for this definition',
      'owe {int}',
      { 'b.feature': outline('pay <n> now', 'n', '1', '9') },
    ],
    [
      'b.feature:3 come from its examples',
      'owe {int}',
      { 'b.feature': outline('pay 1 <when>', 'when', 'now') },
    ],
    [
      'b.feature:3 come from its examples',
      'owe {int}',
      { 'b.feature': outline('<all>', 'all', 'pay 1 now') },
    ],
    ['b.feature:3 would be undefined', 'owe {int} <n>', { 'b.feature': outline('pay <n> now', 'n', '1') }],
    ['b.feature has a syntax error', 'owe {int}', { 'b.feature': `${scenario('pay 1 now')}oops` }],
    ['b.feature cannot be read', 'owe {int}', { 'b.feature': Buffer.from('Feature: caf\xe9', 'latin1') }],
    [
      'b.js:1 may stand for "pay 9 now"',
      'owe {int}',
      { 'b.js': 'for (const n of [1, 2]) given(`pay ${n} now`);' },
    ],
    [
      'b.js:1 is computed',
      'owe {int}',
      { 'b.js': "given('pay 1 now'); given(['pay', 1, 'now'].join(' '));" },
    ],
    ['b.js:1 may stand for "pay 9 now"', 'owe {int}', { 'b.js': "(n) => step('pay ' + f(n, 1), {});" }],
    [
      'b.js:1 may be run as this step',
      'owe {int}',
      { 'b.js': "const text = 'pay 1 now';\n() => step(text);" },
    ],
    [
      'b.js:1 may be run as this step',
      'owe {int}',
      { 'b.js': '() => runScript(`\n  When pay <SUM> now\n`);' },
    ],
    ['the script chore.txt:2 uses it', 'owe {int}', { 'chore.txt': '# Monthly\npay 1 now\n' }],
    ['b.js:1 has its name too', 'owe {int}', { 'b.js': "() => getSteps()['pay {int} now'];" }],
    [
      'other/types.ts:2 has its name too',
      'owe {int}',
      { 'other/types.ts': "declare module 'fredastaire' {\ninterface Steps { 'pay {int} now': F } }" },
    ],
    ['other/copy.js:1 has its name too', 'owe {int}', { 'other/copy.js': STEPS }],
    ['may or may not be a step', 'owe {int}', { 'b.js': "() => machine.step('pay 1 now');" }],
    [
      'b.js:1 may stand for',
      'owe {int}',
      { 'b.js': Buffer.from('given(`pay ${1} now`); // caf\xe9', 'latin1') },
    ],
    ...[
      "function step(event) {}\n() => step('pay 1 now');",
      "function* when(event) {}\n() => when('pay 1 now');",
      "const when = f;\n() => when('x').and('pay 1 now');",
      "// fredastaire\n(step) => step('pay 1 now');",
      "() => { const { step } = require('./machine');\nstep('pay 1 now'); require('fredastaire'); };",
      "\n() => machine?.step('pay 1 now');",
    ].map((text): Refusal => [
      'b.js:2 has its text, and may or may not be a step',
      'owe {int}',
      { 'b.js': text },
    ]),
    ['b.ts:2 has its text', 'owe {int}', { 'b.ts': "import { given } from 'other';\ngiven('pay 1 now');" }],
    ...[
      "export { step as run } from 'fredastaire';",
      "import { step as run } from 'fredastaire'; export { run };",
      "exports.run = require('fredastaire').step;",
      "import { step } from 'fredastaire'; export const run = step;",
      "import * as all from 'fredastaire'; export const { step: run } = all;",
    ].flatMap((head) =>
      ["() => run('pay 1 now');", '(n) => run(`pay ${n} now`);'].map((call): Refusal => [
        'b.js:1 may be run as this step',
        'owe {int}',
        { 'b.ts': head, 'b.js': call },
      ]),
    ),
    ...[
      ['the script s.txt:1 uses it', { 's.txt': 'Given rest well' }],
      ['the call at b.js:1 may be this one', { 'b.js': "given(`rest well${'-ish'}`);" }],
      ['the text at b.js:1 may be run', { 'b.js': "() => runScript('Given rest well');" }],
    ].map(([reason, files]: [string, object]): Refusal => [
      `with the new name, ${reason}`,
      'rest well',
      { 'steps.js': "addSteps({ 'pay 1 now': f, 'rest {word}': f });", ...files },
    ]),
    ...[
      '/^pay (\\d+) now$/',
      '/^owe/',
      "'pay {float} now/later'",
      "'pay {sum} now'",
      "'{anything}'",
      "'owe 1'",
    ].map((name): Refusal => [
      'other/api.js:1 is not loaded, and may define the step at a.feature:3',
      'owe {int}',
      { 'other/api.js': `cucumber.Given(${name}, f);` },
    ]),
    [
      'b.js:1 would match other definitions',
      'rest well',
      {
        'steps.js': "addSteps({ 'pay 1 now': f, 'rest {word}': f });",
        'b.js': '(how) => step(`rest ${how}`);',
      },
    ],
    ['defined twice', 'owe {int}', { 'b.js': "addSteps({ 'pay {int} now': () => {} });" }],
    [
      'makes several definitions',
      'owe {int}',
      { 'steps.js': "for (const tags of ['not @a', '@a']) addSteps({ 'pay {int} now': f }, { tags });" },
    ],
    ['several definitions stand here', 'owe {int}', { 'b.js': "addSteps({ 'pay {word} now': f });" }],
    ['no defined step here', 'owe {int}', { 'steps.js': '' }],
    ['cannot be told from its parameters', 'x', { 'steps.js': 'addSteps(() => [], f);' }],
    ['cannot be told from its parameters', 'x', { 'steps.js': 'addSteps(/pay|owe/, f);' }],
    ['must be a RegExp too', 'owe', { 'steps.js': 'addSteps(/^pay 1 now$/, f);' }],
    ['must be a RegExp too', '/(/', { 'steps.js': 'addSteps(/^pay 1 now$/, f);' }],
    ['matches only a part', '/owe (\\d)/', { 'steps.js': 'addSteps(/pay (\\d)/, f);' }],
    ['must not have parameters', 'owe {int}', { 'steps.js': "addSteps('pay 1 now', f);" }],
    ['would get other values', '{word}{word}', { 'steps.js': "addSteps('{word} 1 {word}', f);" }],
    ['outside this package', 'owe {int}', { 'steps.js': '', 'node_modules/lib/steps.js': STEPS }],
  ];
  for (const [reason, newName, files] of REFUSED) {
    it(`refuses: ${reason}`, () => {
      const sample = new Sample({ 'steps.js': STEPS, 'a.feature': scenario('pay 1 now'), ...files });
      const problems = sample.ask.problems(sample.path('a.feature'));
      expect(() => sample.ask.rename(...sample.at('a.feature', 'Given '), newName)).to.throw(reason);
      // The trial has left the registry as it was.
      sample.ask.setText(sample.path('a.feature'), `${scenario('pay 1 now')}\n`);
      expect(sample.ask.problems(sample.path('a.feature'))).to.deep.equal(problems);
    });
  }

  it('gives a scoped step a name that another scope has, and minds no prose', () => {
    const sample = new Sample({
      'steps.js': "addSteps({ shut: f }, { tags: '@door' }); addSteps({ closed: f }, { tags: '@valve' });",
      'a.feature': `@door\n${scenario('shut')}`,
      'notes.txt': 'Doors can be\nshut\n',
      'other/plain.js': "console.log('shut');",
    });
    expect(() => sample.ask.rename(...sample.at('a.feature', 'Feat'), 'closed')).to.throw(
      'no defined step here',
    );
    sample.apply(sample.ask.rename(...sample.at('a.feature', 'Given '), 'closed').edits);
    expect(sample.files['a.feature']).to.equal(`@door\n${scenario('closed')}`);
  });

  it('rewrites what is imported from us, and minds no pattern that is about something else', () => {
    const files = (text: string) => ({
      'b.ts': `import { step, step as run } from 'fredastaire';\nstep('${text}', { step: 1 }); run('rest well');`,
      'c.ts': `const { step } = await import('fredastaire/steps');\nstep('${text}');`,
      'other/api.js':
        "Given(/^rest$/, f); Given('rest {how}', f); Given('rest {int}', f); get('/', f); text.replace(/ /, '');",
    });
    const sample = new Sample({ 'steps.js': STEPS, ...files('pay 1 now') });
    sample.apply(sample.ask.rename(...sample.at('steps.js', 'pay'), 'owe {int}').edits);
    expect(sample.files).to.include(files('owe 1'));
  });

  it('refuses while loaded code has unsaved changes', () => {
    const sample = new Sample({ 'steps.js': STEPS, 'a.feature': scenario('pay 1 now') });
    sample.ask.setText(sample.path('steps.js'), `// More to come\n${STEPS}`);
    expect(() => sample.ask.rename(...sample.at('a.feature', 'Given '), 'owe {int}')).to.throw(
      'steps.js has unsaved changes',
    );
  });
});
