import path from 'node:path';
import { dialects } from '@cucumber/gherkin';
import { expect } from 'chai';
import fc from 'fast-check';
import { addSteps, clearSteps } from 'fredastaire';
import { readFeature, scenariosIn } from '../../src/gherkin/feature';
import { reportMistake, takeWarnings } from '../../steps/warnings';
import { Project } from '../support/project';

describe('mistakes in a feature', () => {
  let project: Project;
  before(() => (project = new Project()));
  beforeEach(() => {
    clearSteps();
    const nothing = () => {};
    addSteps({ 'a user': nothing, 'the door is open': nothing, 'I pay {int}': nothing, 'say {}': nothing });
    addSteps(/^it has (\d+) keys$/, nothing);
    addSteps(/password/, nothing);
    addSteps({ 'a valve': nothing }, { tags: '@valve' });
    takeWarnings();
  });
  afterEach(clearSteps);

  const read = (text: string) =>
    readFeature(path.join(project.write({ 'a.feature': text }).dir, 'a.feature'));
  const foundIn = (text: string) => {
    const feature = read(text);
    for (const { mistakes } of feature ? scenariosIn(feature) : []) mistakes.forEach(reportMistake);
    return takeWarnings();
  };

  /** In each text, `¶` marks the lines that have a mistake or a warning of that kind. No other line has one. */
  const finds = (kind: string, texts: Record<string, string>) => {
    for (const [name, text] of Object.entries(texts)) {
      const marked = text
        .split('\n')
        .flatMap((line, at) => (line.includes('¶') ? [`${kind} ${at + 1}`] : []));
      it(`${marked.length > 0 ? 'finds' : 'is silent on'} ${name}`, () => {
        const found = foundIn(text.replaceAll('¶', ''));
        const places = found.map(
          ({ code, line }) =>
            `${code.replace(kind.startsWith('EMPTY') ? 'WARN_FREDASTAIRE_' : 'ERR_FREDASTAIRE_', '')} ${line}`,
        );
        expect(places, found.map(({ message }) => message).join('\n')).to.deep.equal(marked);
      });
    }
  };
  const outline = (steps: string, header = '| word |') =>
    `Feature: F\nScenario Outline: O\n${steps}\nExamples:\n${header}\n${header.replace(/\w+/g, '1')}`;
  const SOUND = 'Scenario: S\n    Given a user';

  finds('UNKNOWN_PLACEHOLDER', {
    'a misspelt name in a step': outline('¶Then say "<wrod>"'),
    'one in another case, beside a right one': outline('Then say <word>\n¶And say <Word>'),
    'one in a table': outline('Then say <word>\n| a |\n¶| <wor> |'),
    'one in a doc string, among markup': outline('Then say\n"""\n<a>\n¶<b><wodr></b>\n</a>\n"""'),
    'one in a title': '¶Scenario Outline: <wrd>\n* say <word>\nExamples:\n|word|\n|1|'.replace(
      /^/,
      'Feature:\n',
    ),
    'a column that was forgotten': outline('¶Then say <word> <colour>'),
    'a column that one table lacks': `${outline('¶Then say <word>')}\nExamples:\n|other|\n|1|`,
    'a renamed column whose old name is an element too': outline('¶When say "<input>"', '| typed |'),
    'an outline with no examples': 'Feature: F\nScenario Outline: O\n¶Then say "<title>"',
    'a lost bracket': outline('¶Then say "<word"\n¶And say "word>"\n¶And say < word>\n¶And say <word >'),
    'spaces inside both brackets': outline('¶Then say "< word >"'),
    'a placeholder in a background': outline('* say <word>').replace('\n', '\nBackground:\n¶* say <word>\n'),
    'HTML in a string': outline('Then say "<b><word></b><br><script>" and <input disabled> <a href="x">'),
    'XML in a doc string': outline(
      'Then say\n"""xml\n<?xml version="1.0"?>\n<order>\n<word><word></word><e/>\n<!-- c --></order>\n"""',
    ),
    'an element named as a column': outline(
      'Then say <a href="<a>"> <title lang="<title>">',
      '| a | title |',
    ),
    'comparisons, generics and addresses': outline(
      'Then say 1 < <word> > 0, a<word, word>=1, List<String>, <a@b.c>',
    ),
    'a cell that names a column which nothing else uses':
      'Feature: F\nScenario: O\n* say <a>\nExamples:\n| a | name |\n¶| Hi <name> | Al |\n| Hi | Al |',
    'a cell that looks like a column which the outline uses':
      'Feature: F\nScenario: <title>\n* say <a>\nExamples:\n| a | title |\n| <title>Hi | Al |',
    'brackets in a plain scenario': 'Feature: F\nScenario: S\nThen say <word>',
  });

  it('names the nearest column', () => {
    const [{ message }] = foundIn(outline('Then say <page> <wrod>', '| page | word |'));
    expect(message).to.match(/^<wrod> .* on line 4 .* nearest, <word>\.$/);
  });

  finds('DUPLICATE_COLUMN', {
    'two columns for one placeholder': 'Feature: F\nScenario: O\n* say <a>\nExamples:\n¶| a | a |\n| 1 | 2 |',
    'two columns of notes': 'Feature: F\nScenario: O\n* say <a>\nExamples:\n| a | | |\n| 1 | x | y |',
  });

  finds('OPEN_ROW', {
    'open rows of a data table': 'Feature: F\nScenario: S\n* a user\n¶| item | kg\n¶| salt | 99',
    'open rows of examples': 'Feature: F\nScenario: S\n* say <a>\nExamples:\n¶| a | b\n¶| 1 | #fff',
    'an escaped last pipe in a background': `Feature: F\nBackground:\n* a user\n¶| a | b \\|\n${SOUND}`,
    'comments, spaces and escapes': 'Feature: F\nScenario: S\n* a user\n| a | # why\n| \\| |  \n| \\\\|',
  });

  finds('EMPTY_FEATURE', {
    'an empty file': '¶',
    'a file of comments': '¶# Feature: F',
    'a feature with only a background and a rule': '\n¶Feature: F\nBackground:\n* a user\nRule: R',
    'a scenario in a rule': `Feature: F\nRule: R\n${SOUND}`,
  });

  finds('EMPTY_OUTLINE', {
    'an outline with no table': 'Feature: F\n¶Scenario Outline: O\n* say <a>\nExamples:',
    'one empty table among others': `${outline('* say <word>')}\n¶Examples:\n| word |`,
  });

  finds('INVALID_TAG', {
    'bad values': `¶@timeout:5s\nFeature: F\n¶@retries:-1\n¶@retries=2\n¶@timeout5000\n¶@Timeout:5\n¶@soft:yes\n¶@timeout:\n${SOUND}`,
    'tags that are nearly ours': `${'@lock=db @Lock:db @locks:db @lcok:db @lock(db) @lock: @Serial @paralel @exclusive:db @SKIP @skpi @Only @retry:2 @timout:5'.replace(/\S+ ?/g, '¶$&\n')}Feature: F\n${SOUND}`,
    "a team's own tags": `@lock @lock:db @lock-screen @locked @mock:db @clock=fake @block:3 @skip:firefox @skipped @ship @serials @parallels @retry @entries:3 @sort @fail @serial1\nFeature: F\n${SOUND}`,
    'sound and unrelated tags': `@timeout:0 @retries:2 @soft @timeout @timeouts @software\nFeature: F\n${SOUND}`,
  });

  it('gives each mistake to the scenarios that it concerns', () => {
    const feature = read(`Feature: F
      Scenario: sound
        * a user
      Scenario Outline: row <a>
        * say <a>
        Examples:
          | a |
          | 1 | x
          | 2 |
        Examples:
          | b |
          | 3 |
      Rule: R
        Background:
          given a user
        Scenario: in a rule
          * a user`);
    expect(
      scenariosIn(feature).map(({ title, mistakes }) => [title, ...mistakes.map(({ kind }) => kind)]),
    ).to.deep.equal([
      ['sound'],
      ['row 1', 'OPEN_ROW'],
      ['row 2'],
      ['row <a>', 'UNKNOWN_PLACEHOLDER', 'UNKNOWN_PLACEHOLDER'],
      ['in a rule', 'READ_AS_DESCRIPTION'],
    ]);
    expect(takeWarnings()).to.deep.equal([]);
  });

  it('fills in each cell as it is written, whatever the other columns are called', () => {
    const piece = fc.constantFrom('<a>', '<b>', '<a', 'b>', '<', '>', '$&', '$1', 'x', '.');
    const cell = fc.array(piece, { minLength: 1, maxLength: 4 }).map((pieces) => pieces.join(''));
    const property = fc.property(cell, cell, (a, b) => {
      const text = `Feature: F\nBackground:\n* a user\nScenario: <a> <b>\n* say <b><a>\n| <a> |\n* say\n"""\n<<a>>\n"""`;
      const [{ title, steps }] = read(`${text}\nExamples:\n| a | b |\n| ${a} | ${b} |`).scenarios;
      expect([title, steps[1].text, steps[1].data.raw(), steps[2].data]).to.deep.equal([
        `${a} ${b}`,
        `say ${b}${a}`,
        [[a]],
        `<${a}>`,
      ]);
    });
    fc.assert(property, { seed: 1 });
  });

  it('gives a scenario the innermost of its tags that is sound', () => {
    const { scenarios } = read(`@timeout:1 @retries:3\nFeature: F\n${SOUND}
      @timeout:2 @soft\nScenario: O\n* say <a>\n@timeout:0 @retries:x\nExamples:\n|a|\n|1|`);
    expect(scenarios[0]).to.include({ timeout: 1, retries: 3, soft: false });
    expect(scenarios[1]).to.include({ timeout: 0, retries: 3, soft: true });
  });

  const firstStep = (line: string) => `Feature: F\n  Scenario: S\n    # why\n\n¶    ${line}\n    Then a user`;
  const firstTitle = (line: string) =>
    `Feature: F\n  Prose.\n\n¶  ${line}\n    Given new\n    Then newer\n\n  ${SOUND}`;
  const each = (lines: string[], textOf) =>
    Object.fromEntries(lines.map((line) => [`"${line}"`, textOf(line)]));

  finds('READ_AS_DESCRIPTION', {
    ...each(
      [
        'given a user',
        'GIVEN a user',
        'Givn a user',
        'Given: a user',
        'Givena user',
        'Thus a user',
        'a user',
      ],
      firstStep,
    ),
    ...each(
      [
        'Wehn it is new',
        'when it has 2 keys',
        '*a user',
        '- I pay 3',
        '- When I pay 3',
        '1. Given a user',
        'Give a valve',
      ],
      firstStep,
    ),
    ...each(
      ['Scenario : S', 'Scenario S', 'scenario: S', 'Scenaro: S', 'Scenario; S', 'Scenario outline: S'],
      firstTitle,
    ),
    ...each(['Background', 'Backgorund:', 'Example S'], firstTitle),
    'each of several steps':
      'Feature: F\nBackground:\n¶given a user\n| a |\n¶and I pay 2\nScenario: S\n* a user',
    'a step of an outline': outline('¶when I pay <word>\nThen a user'),
    'a step with no title above it': `Feature: F\n¶Given a user\n${SOUND}`,
    'a step under examples': 'Feature: F\nScenario: O\n* say <a>\nExamples:\n¶Then a user\n|a|\n|1|',
    'a first row with no pipe': 'Feature: F\nScenario: O\n* say <a>\nExamples:\n¶ a |\n|a|\n|1|',
    'a title after a scenario with no steps':
      'Feature: F\n  Scenario: later\n¶  Scenario S\n    Given a user',
    'a rule': `Feature: F\n¶  Rule R\n    ${SOUND}`,
    'a title in a rule': `Feature: F\nRule: R\n¶Scenario S\n* a user\n${SOUND}`,
    'ordinary prose': `Feature: F
      As a user
      I want a password that is safe
      So that the door is open

      Background
      When we started the project we had
      no tests at all.

      When the door is open
      the alarm must ring.
      Given the above, a password is a must
      And more is to come.

      Examples:
      * a user
      - the door is open
      Rules:
      * one password each

      Scenario: S
        As a user
        The password is never shown
        They say hello.
        Example of a hard case
        when all else has failed
        Given a user`,
  });

  it('loses no step in any language, however its keywords are composed', () => {
    for (const [language, dialect] of Object.entries(dialects)) {
      const keywords = [dialect.given, dialect.when, dialect.then, dialect.and, dialect.but].flat();
      const scenarios = keywords.map((keyword) => `${dialect.scenario[0]}: S\n${keyword}a user\n`);
      for (const feature of dialect.feature) {
        const group = read(`# language: ${language}\n${feature}: F\n${scenarios.join('')}`.normalize('NFD'));
        expect(
          group.scenarios.map(({ steps }) => steps.length),
          language,
        ).to.deep.equal(keywords.map(() => 1));
      }
    }
  });

  it('finds mistakes in every language, and none in what is sound', () => {
    for (const [language, dialect] of Object.entries(dialects)) {
      const [given, scenario] = [dialect.given.at(-1), dialect.scenario.at(-1)];
      const head = `# language: ${language}\n${dialect.feature[0]}: F\n`;
      const sound = `${scenario}: S\n  ${given}a user\n`;
      const lines = (text: string) => foundIn(head + text).map(({ line }) => line);
      expect(lines(sound), language).to.deep.equal([]);
      expect(lines(`${scenario} S\n  ${given}new\n${sound}`), language).to.deep.equal([3]);
      expect(lines(`${scenario}: S\n  x${given}a user\n  ${given}a user`), language).to.deep.equal([4]);
    }
  });
});
