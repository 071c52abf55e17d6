import { expect } from 'chai';
import { DataTable } from '../../src/gherkin/table';
import { code, thrown } from '../support/engine';
import { lines, story } from '../support/project';

const STEPS = `
  'say {}': (text) => { log(text, Object.keys(world).length); world.dirty = true; cleanup(() => log('undo')); },
  fine: () => {}, no: () => false, broken: () => assert.fail('broken'), skips() { this.skip(); },
  'wait {int}': (time) => sleep(time),
  'patiently wait {int}'(time) { this.timeout(1000); return sleep(time); },
  'block {int}': (time) => { for (const end = Date.now() + time; Date.now() < end; ); },
  show: (data) => log(JSON.stringify(data.raw ? [data.raw(), data.docString] : data)),`;

const feature = (text: string | Uint8Array, files = {}) => story(STEPS, '', { 'a.feature': text, ...files });

describe('a feature file', () => {
  it('runs backgrounds, rules and outlines, each scenario on a fresh world', async () => {
    const { titles, log, counts } = await feature(`Feature: F
      Background:
        Given say a
      Scenario: empty
      Scenario:
        * fine
      Rule: R
        Background:
          Given fine
        Scenario Outline: O
          When say <x>
          Examples:
            | x  |
            | $& |
            | 2  |`).json(['a.feature']);
    expect(titles).to.deep.equal(['F empty', 'F Scenario', 'F R O #1', 'F R O #2']);
    expect(log.join()).to.equal('a 0,undo,a 0,$& 1,undo,undo,a 0,2 1,undo,undo');
    expect(counts).to.deep.equal([3, 0, 1]);
  });

  for (const mode of [[], ['--parallel', '--jobs', '2']]) {
    it(`shows its steps in its own words, beside ordinary specs ${mode[0] ?? ''}`, async () => {
      const project = feature(
        `# language: fr
        Fonctionnalité: F
          Scénario: bon
            Étant donné que fine
          Plan du scénario: mauvais
            Soit fine
            Lorsqu'<x>
            Alors fine
            Exemples:
              | x      |
              | broken |`,
        { 'test/a.js': "thus('fine');" },
      );
      const { out, code } = await project.mocha(['a.feature', 'test/a.js', ...mode]);
      expect(lines(out).join('|')).to.include(
        "F|✔ bon|Étant donné que fine|1) mauvais (x: broken)|Soit fine|✖ Lorsqu'broken|- Alors fine",
      );
      expect(lines(out)).to.include.members([
        '✔ Then fine',
        'used at a.feature:7 (example on line 11)',
        'defined at steps.js:2',
      ]);
      expect(code).to.equal(1);
    });
  }

  it('passes doc strings and tables as data', async () => {
    const { log } = await feature(`Feature: F
      Scenario: S
        Given show
          """
          a
           b
          """
        And show
          """
          """
        And show
          | a | b |
        And show
          | c |
          """
          d
          """`).json(['a.feature']);
    expect(log).to.deep.equal(['"a\\n b"', '""', '[[["a","b"]],null]', '[[["c"]],"d"]']);
  });

  it('fails a step by false, and runs nothing of a scenario with an undefined step', async () => {
    const scenarios = [
      'Given no\nWhen no',
      'Then no',
      'Then fine\nAnd no',
      'Then fine\n* no',
      'Given say no\nWhen missing',
      'Given skips\nThen no',
    ];
    const text = `Feature: F\n${scenarios.map((steps, at) => `Scenario: ${at}\n${steps}`).join('\n')}`;
    const { errors, log, counts } = await feature(text).json(['a.feature']);
    expect(errors.map((error) => error.code)).to.deep.equal([
      ...Array(4).fill(code('RETURNED_FALSE')),
      code('UNDEFINED_STEP'),
    ]);
    expect(errors[4].message).to.include('"missing" at a.feature:15');
    expect([log, counts]).to.deep.equal([[], [0, 5, 1]]);
  });

  it('applies the time-out to each step, on a retry too', async () => {
    const scenarios = [
      'wait 80\n* wait 80\n* block 80\n* wait 80',
      'patiently wait 300\n* fine',
      'patiently wait 1\n* wait 300\n* say no',
      'block 300\n* say no',
    ];
    const text = `Feature: F\n${scenarios.map((steps, at) => `Scenario: ${at}\n* ${steps}`).join('\n')}`;
    const { errors, log, counts } = await feature(text).json([
      'a.feature',
      '--timeout',
      '200',
      '--retries',
      '1',
    ]);
    expect([log, counts]).to.deep.equal([[], [2, 2, 0]]);
    expect(errors[0].stack).to.match(/Timeout of 200ms.*In step: \* wait 300/s);
    expect(errors[1].stack).to.match(/Timeout of 200ms.*In step: \* block 300/s);
  });

  it('takes @skip, @only and @failing as their twins', async () => {
    const project = feature(
      `@only
      Feature: F
        @failing
        Scenario: known
          Then no
        @failing
        Scenario: mended
          Then fine
        @skip
        Rule: skipped
          Scenario: s
            Given missing
        @failing
        Rule: set-up
          Background:
            Given broken
          Scenario: s
            Then no`,
      {
        'b.feature':
          'Feature: G\nScenario: dropped\n* fine\nScenario: <x>\n* fine\n@only\nExamples:\n|x|\n|kept|\nExamples:\n|x|\n|no|',
        'test/a.js': "describe('A', () => it('dropped', () => {}));",
      },
    );
    const { passes, failures, pending } = await project.json(['*.feature', 'test/a.js', '--sort']);
    expect([passes, failures, pending].map((tests) => tests.map((test) => test.fullTitle))).to.deep.equal([
      ['F known', 'G kept'],
      ['F mended', 'F set-up s'],
      ['F skipped s'],
    ]);
  });

  it('runs the same as people save it', async () => {
    const text =
      '# language: fr  \rFonctionnalité: F \r\tScénario: é\r\t\tSoit\tsay été  \r\t\tEt\u00a0say 2';
    const { titles, log } = await feature(Buffer.from(`\uFEFF${text.normalize('NFD')}`, 'utf16le')).json([
      'a.feature',
    ]);
    expect([titles, log]).to.deep.equal([['F é'], ['été 0', '2 1', 'undo', 'undo']]);
  });

  it('accepts an empty file, and warns of an outline with no rows', async () => {
    const project = feature('', {
      'b.feature': 'Feature:\nScenario: a\tb\n  no\tstep\n* fine\nExamples:\n|x|',
    });
    const { counts, code, stderr } = await project.json(['*.feature']);
    expect([counts, code]).to.deep.equal([[0, 0, 1], 0]);
    expect(stderr).to.match(
      /a.feature:1: .*_EMPTY_FEATURE\]\nWarning: b.feature:2: .*no example rows.*_EMPTY_OUTLINE\]\n/,
    );
  });

  it('fails for a step that a typo has turned into a description, in a file of any case', async () => {
    const text =
      'Feature: F\nScenario lost\nGiven no\nScenario: S\nPlain prose here\ngiven broken\nThen fine';
    const { stderr, errors, counts } = await feature('', { 'B.FEATURE': text }).json(['B.FEATURE']);
    expect(stderr).to.match(/^Error: B.FEATURE:2: "Scenario lost".*\n$/);
    expect(errors[0].message).to.match(/^B.FEATURE:6: "given broken"/);
    expect(counts).to.deep.equal([0, 1, 0]);
  });

  const bad = {
    "a.feature:4: expected: #EOF.*got 'oops'\\s+a.feature:6: inconsistent cell count":
      'Feature: F\nScenario: S\n* fine\noops\n|a|\n|b|c|',
    'a.feature:1: Language not supported: xx': '# language: xx\nFeature: F',
    'a.feature:1 is not valid UTF-8.*Save it as UTF-8': Buffer.from('Feature: é', 'latin1'),
  };
  for (const [pattern, text] of Object.entries(bad)) {
    it(`stops the run with ${pattern}`, async () => {
      const { out, code } = await feature(text).mocha(['a.feature']);
      expect(out).to.match(new RegExp(pattern));
      expect(code).to.equal(1);
    });
  }
});

describe('a table', () => {
  it('gives copies, by row and by key', () => {
    const table = new DataTable([
      ['__proto__', 'b'],
      ['1', '2'],
    ]);
    table.raw()[1][0] = 'changed';
    expect(table.rows()).to.deep.equal([['1', '2']]);
    expect(JSON.stringify([table.hashes(), table.rowsHash()])).to.equal(
      '[[{"__proto__":"1","b":"2"}],{"1":"2","__proto__":"b"}]',
    );
  });

  it('transposes, and keeps its doc string', () => {
    const rows = [
      ['name', 'Ann', 'Bo'],
      ['age', '3', '4'],
    ];
    const table = new DataTable(rows, 'text').transpose();
    expect(table.hashes()).to.deep.equal([
      { name: 'Ann', age: '3' },
      { name: 'Bo', age: '4' },
    ]);
    expect([table.docString, table.transpose().raw()]).to.deep.equal(['text', rows]);
  });

  it('refuses to lose a value', () => {
    expect(thrown(() => new DataTable([['a', 'a']]).hashes()).message).to.include('"a" twice');
    expect(
      thrown(() =>
        new DataTable([
          ['a', '1'],
          ['a', '2'],
        ]).rowsHash(),
      ).message,
    ).to.include('"a" twice');
    expect(thrown(() => new DataTable([['a', '1', '2']]).rowsHash()).message).to.include('2 columns');
  });
});
