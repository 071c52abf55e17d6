import { expect } from 'chai';
import { outline, removeSamples, Sample, scenario } from './support';

describe('what an editor is told', () => {
  afterEach(removeSamples);
  const textsAt = (text: string, ranges) =>
    ranges.map(({ start, end }) => text.split(/\r\n?|\n/)[start.line].slice(start.character, end.character));

  describe('completion', () => {
    const STEPS = `addSteps({ 'I put {int} {word} in/on {string}': f, "it's $5 {}": f, 'bad {int} (': f });
      addSteps({ shut: f }, { tags: '@door' });
      addSteps(/^a (\\d+)(?:st|nd) try$/, f);
      addSteps(() => false, f);
      Given('plain', f);`;
    const snippets = (name: string, text: string) => {
      const sample = new Sample({ 'steps.js': STEPS, [name]: text.replace('‸', '') });
      return sample.ask.completions(...sample.at(name, text.split('‸')[0])).map(({ snippet }) => snippet);
    };

    it('has a placeholder for each parameter, and a choice for alternative words', () => {
      expect(snippets('a.feature', scenario('‸'))).to.deep.equal([
        'I put ${1:int} ${2:word} ${3|in,on|} "${4:string}"',
        "it's \\$5 ${1:text}",
        'a ${1:value}${2|st,nd|} try',
        'plain',
      ]);
    });

    it('keeps the values that are typed', () => {
      expect(snippets('a.feature', scenario('I put <n> eggs o‸'))[0]).to.equal(
        'I put <n> eggs ${1|in,on|} "${2:string}"',
      );
    });

    it('keeps a word that is typed for a parameter only once it is whole', () => {
      expect(snippets('a.feature', scenario('I put 1 eg‸'))[0]).to.match(/^I put 1 \$\{1:word\}/);
      expect(snippets('a.feature', scenario('I put many ‸'))[0]).to.match(/^I put \$\{1:int\}/);
      expect(snippets('a.feature', 'Feature: F\nGiven ‸')).to.have.length(4);
    });

    it('suits the quotes of a call', () => {
      expect(snippets('other/a.js', "step('‸')")[1]).to.equal("it\\\\'s \\$5 ${1:text}");
      expect(snippets('other/a.js', 'given("‸')).to.deep.equal([]);
      expect(snippets('other/a.js', 'given("‸")')[0]).to.include("'${4:string}'");
    });

    const SCOPES: [string, string, boolean][] = [
      ['a.feature', '@door\nFeature: F\nRule: R\nScenario: S\nGiven ‸\noops', true],
      ['a.feature', 'Feature: F\n@door # why\nScenario: 1\nGiven a\nScenario: 2\nGiven ‸\noops', false],
      ['a.feature', 'Feature: F\nBackground:\nGiven ‸\n@door\nScenario: S\nGiven a', true],
      ['a.feature', 'Feature: F\nScenario: S\nGiv‸en a', false],
      ['a.feature', '@door\nFeat‸ure: F', false],
      ['other/a.js', "describe('A @door', () => { describe('B', () => { given('‸'); }); });", true],
      ['other/a.js', "describe('A', () => { given('‸'); });", false],
      ['other/a.js', "describe.isolated('A', () => { given('‸'); it('a @door', f); });", true],
    ];
    for (const [name, text, applies] of SCOPES) {
      it(`${applies ? 'offers' : 'leaves out'} a scoped step in ${JSON.stringify(text)}`, () => {
        expect(snippets(name, text).includes('shut')).to.equal(applies);
      });
    }
  });

  describe('quick fixes', () => {
    const fixesOf = (sample: Sample, name: string, after: string) => {
      const [file, position] = sample.at(name, after);
      return sample.ask.fixes(file, { start: position, end: position });
    };

    const NEAR = [
      [scenario('I putt 3 eggs in "box 2"'), 'I put 3 eggs in "box 2"'],
      [outline('I put <n> eggs into "<box>"', 'n | box', '1 | a', '2 | b'), 'I put <n> eggs in "<box>"'],
      [scenario('I put many eggs in "a"'), undefined],
    ];
    for (const [feature, expected] of NEAR) {
      it(`offers ${expected ?? 'no text that would be undefined too'}`, () => {
        const sample = new Sample({
          'steps.js': "addSteps('I put {int} {word} in {string}', f);",
          'a.feature': feature,
        });
        const near = fixesOf(sample, 'a.feature', 'I put').filter(({ title }) => title.startsWith('Change'));
        expect(near.map(({ edit }) => edit.newText)).to.deep.equal(expected ? [expected] : []);
      });
    }

    it('only defines a step whose text is computed, or that no wording fits', () => {
      const sample = new Sample({
        'steps.js': "if (f) {\n  addSteps({ 'a door': f });\n  addSteps(/a wall|x/, f);\n}",
        'spec.js': "const say = (text) => given(text); say('a doer');\ngiven('a wal');",
      });
      for (const after of ['say(', 'a wal']) {
        const fixes = fixesOf(sample, 'spec.js', after).filter(
          ({ title }) => !title.includes('"a door"') || after === 'say(',
        );
        expect(fixes.map(({ edit }) => edit.newText.trim().slice(0, 10))).to.deep.equal(['addSteps({']);
      }
    });

    const FILES = [
      ['addSteps({ a: f });', "addSteps({\n  'I owe {int}': (count, data) => {"],
      ['const all = { addSteps };\r\nall.addSteps({ a: f });\r\n', "all.addSteps({\r\n  'I owe"],
      ["Given('a', f);", "Given('I owe {int}', function (count, table) {"],
    ];
    for (const [steps, added] of FILES) {
      it(`defines the step in the manner of ${JSON.stringify(steps)}`, () => {
        const sample = new Sample({
          'first.js': 'addSteps({ unrelated: f });',
          'steps.js': steps,
          'spec.js': "addSteps({ own: f }); given('own');",
          'a.feature': `${scenario('a')}  Then I owe 5\n  | x |`,
        });
        const fixes = fixesOf(sample, 'a.feature', 'I owe');
        expect(fixes.map(({ title }) => title)).to.deep.equal([
          'Define this step in steps.js',
          'Define this step in first.js',
        ]);
        sample.apply([fixes[0].edit]);
        expect(sample.files['steps.js']).to.include(added);
        expect(sample.ask.problems(sample.path('a.feature'))).to.deep.equal([]);
      });
    }
  });

  describe('diagnostics', () => {
    const problemsOf = (sample: Sample, name: string) => sample.ask.problems(sample.path(name));

    it('mark the very text of a step, whatever its keyword, accents and line ends', () => {
      const text =
        "\uFEFF# language: fr\rFonctionnalite\u0301: F\rSce\u0301nario: S\r\tE\u0301tant donne\u0301 qu'un 😀 the\u0301  \r  Et\u00a0rien";
      const sample = new Sample({ 'a.feature': '' });
      sample.ask.setText(sample.path('a.feature'), text);
      const problems = problemsOf(sample, 'a.feature');
      expect(
        textsAt(
          text,
          problems.map(({ range }) => range),
        ),
      ).to.deep.equal(['un 😀 the\u0301', 'rien']);
    });

    it('have the mistakes of a feature, and an unknown language', () => {
      const sample = new Sample({
        'a.feature': 'Feature: F\nScenario: S\n  Gievn a\n',
        'b.feature': '# language: constructor\n',
        'c.feature': '# language: xx\nFeature: F',
      });
      expect(
        problemsOf(sample, 'a.feature').map(({ code, range }) => [code, range.start.line]),
      ).to.deep.equal([['ERR_FREDASTAIRE_READ_AS_DESCRIPTION', 2]]);
      expect(problemsOf(sample, 'b.feature')[0].kind).to.equal('error');
      expect(problemsOf(sample, 'c.feature')[0].message).to.equal('Language not supported: xx');
    });

    it('report a step of a background once, if any scenario lacks it', () => {
      const feature =
        'Feature: F\nBackground:\nGiven shut\n@door\nScenario: 1\n* shut\nRule: R\nScenario: 2 @door\n* shut\nScenario: 3\n* a\nScenario: 4\n* a';
      const sample = new Sample({
        'steps.js': "addSteps({ shut: f }, { tags: '@door' }); addSteps({ a: f });",
        'a.feature': feature,
      });
      expect(problemsOf(sample, 'a.feature').map(({ message }) => message)).to.deep.equal([
        'Undefined step "shut"\nIt is defined only for other tags:\n  "shut" for @door (steps.js:1)',
      ]);
    });

    it("never call someone else's step undefined", () => {
      const sample = new Sample({
        'steps.js':
          "addSteps({ a: f }); given('a');\n() => { test.step('x'); step('y'); when('z'); function given(text) {} };",
        'other/spec.js': "given('w');",
      });
      expect([...problemsOf(sample, 'steps.js'), ...problemsOf(sample, 'other/spec.js')]).to.deep.equal([]);
      sample.ask.setText(
        sample.path('steps.js'),
        `${sample.files['steps.js']}\nspy.and('v'); given('a').and('new');`,
      );
      expect(problemsOf(sample, 'steps.js').map(({ message }) => message)).to.deep.equal([
        'Undefined step "new"',
      ]);
    });

    it('dim a replaced definition, and follow an unused one as its file is edited', () => {
      const sample = new Sample({
        'a.js': 'addSteps({ old() {}, idle: f });',
        'b.js': "addSteps({ old: f }); given('old');",
      });
      sample.ask.setText(sample.path('a.js'), `\n${sample.files['a.js']}`);
      expect(
        problemsOf(sample, 'a.js').map(({ message, range }) => [message, range.start.line]),
      ).to.have.deep.members([
        ['Replaced step "old"', 1],
        ['Unused step "idle"', 1],
      ]);
      expect(problemsOf(sample, 'b.js').map(({ code }) => code)).to.deep.equal([
        'WARN_FREDASTAIRE_REPLACED_STEP',
      ]);
    });

    it('have the mistakes of steps as errors', () => {
      const sample = new Sample({
        'a.js': "addSteps({ 'a door': () => {}, 'it has {int} keys': (count) => (keys = count) });",
        'a.feature': 'Feature: F\nScenario: S\nGiven a door\n| a |\nAnd it has 1 keys\nThen it has 2 keys',
      });
      expect(
        problemsOf(sample, 'a.feature').map(({ kind, code, range }) => [kind, code, range.start.line]),
      ).to.deep.equal([
        ['error', 'ERR_FREDASTAIRE_UNUSED_DATA', 2],
        ['error', 'ERR_FREDASTAIRE_ASSIGNMENT_AS_CHECK', 5],
      ]);
    });

    it('get their advice a few at a time, so that typing stays quick', () => {
      const steps = Array.from({ length: 15 }, (_, at) => `a door ${at}`);
      const sample = new Sample({ 'a.js': "addSteps({ 'a door': f });", 'a.feature': scenario(...steps) });
      const advised = () =>
        problemsOf(sample, 'a.feature').filter(({ message }) => message.includes('Did you mean'));
      expect([advised().length, advised().length]).to.deep.equal([10, 15]);
    });

    it('name the one row that fails', () => {
      const sample = new Sample({
        'a.js': "addSteps({ 'n {int}': f, 'n {word}': f });",
        'a.feature': outline('n <n>', 'n', '1'),
      });
      expect(problemsOf(sample, 'a.feature')[0].message).to.match(
        /^Ambiguous step "n 1" \(example on line 6\)\n/,
      );
    });

    it('leave out the features of a package inside this one', () => {
      const sample = new Sample({
        'a.js': 'addSteps({ a: f });',
        'inner/.mocharc.json': '{}',
        'inner/a.feature': scenario('a'),
      });
      expect(problemsOf(sample, 'a.js').map(({ code }) => code)).to.deep.equal(['unused']);
    });
  });

  it('has no place and no uses where there is no definition to show', () => {
    const sample = new Sample({
      'steps.js': "addSteps((text) => { if (text === 'bad') throw new Error('no'); }, f);",
      'a.feature': scenario('bad', 'none'),
    });
    for (const after of ['Feat', 'bad', 'none']) {
      expect(sample.ask.target(...sample.at('a.feature', after))).to.equal(undefined);
      expect(sample.ask.references(...sample.at('a.feature', after), true)).to.deep.equal([]);
    }
  });

  it('has the values of parameters, as they are written', () => {
    const text = `${outline('😀 <who> pays "<what> now" 3', 'who | what', 'Al Bo | x')}Scenario: S\n  Given e\u0301 12 e\u0301\n  And nothing`;
    const sample = new Sample({
      'steps.js': "addSteps('😀 {} pays {string} {int}', f); addSteps(/^\u00e9 (\\d+) (.)$/, f);",
      'a.feature': text,
    });
    expect(textsAt(text, sample.ask.values(sample.path('a.feature')))).to.deep.equal([
      '<who>',
      '"<what> now"',
      '3',
      '12',
      'e\u0301',
    ]);
  });
});
