import path from 'node:path';
import { expect } from 'chai';
import ts from 'typescript';
import { copyOf } from './support/project';

// Each test of the examples is made wrong, so that it must fail. No slip of one key may then turn it green.

/** For each example and spec: a text of the spec, and what makes one of its tests wrong. */
const FAULTS: Record<string, Record<string, [string, string][]>> = {
  spacecraft: {
    'test/boarding.feature': [
      ['Then 2 astronauts', 'Then 3 astronauts'],
      ['| 409 ', '| 200 '],
      ['| 201 ', '| 200 '],
    ],
    'test/astronauts.spec.ts': [
      ["'Buzz Aldrin']", "'Jim Lovell']"],
      ['is 409', 'is 200'],
    ],
    'test/fleet.spec.ts': [
      ['is 200', 'is 500'],
      ['length(2)', 'length(3)'],
      ['seats: 3', 'seats: 4'],
      ['is 404', 'is 200'],
    ],
  },
  'roll-out': {
    'test/roll-out.spec.ts': [
      ['1.4.0 is live', '1.5.0 is live'],
      ['1 of 3', '2 of 3'],
    ],
  },
  tables: {
    'test/tank.spec.ts': [
      ['returns: 2500', 'returns: 25'],
      ['throws: SyntaxError', 'throws: RangeError'],
      ['mass >= 0', 'mass < 0'],
      ['Number(output.text)', 'Number(output.text) + 1'],
      ['spilt: 30', 'spilt: 3'],
      ['sum + mass, 0', 'sum + mass, 1'],
    ],
    'test/tank.feature': [
      ['Then 1 kg', 'Then 2 kg'],
      ['Then 0 kg', 'Then 2 kg'],
      ['| 3 ', '| 4 '],
    ],
  },
};

/** A scenario comes first, and another starts with its check: there, Gherkin takes a slip for a description. */
const TANK_FEATURE = `Feature: A tank
  Scenario: Too much
    Given a tank of 1 kg
    When I pump in 2 kg
    Then 1 kg are spilt

  Rule: It starts dry
    Background:
      Given a tank of 5 kg

    Scenario: Untouched
      Then 0 kg are spilt

    Scenario Outline: <mass> kg
      When I pump in <mass> kg
      Then <spilt> kg are spilt

      Examples:
        | mass | spilt |
        | 8    | 3     |
`;

type Slip = [pattern: RegExp, change: (found: string) => string];
const lose = () => '';
const KEYWORD = /(?<=^ *)(?:Feature|Rule|Background|Scenario|Examples|Given|When|Then|And)\b|Outline(?=:)/gm;

const IN_FEATURES: Slip[] = [
  [/[:|<>"@]/g, lose],
  [/:/g, () => ' :'],
  [KEYWORD, (word) => word.toLowerCase()],
  [KEYWORD, (word) => word.slice(0, -1)],
  [KEYWORD, (word) => `${word}:`],
  [/(?<=^ *(?:Given|When|Then|And)) /gm, lose],
  [/(?<=<)\w/g, lose],
];
const IN_STEPS: Slip[] = [[/\bawait /g, lose]];
const IN_SPECS: Slip[] = [
  ...IN_STEPS,
  [/[()[\]{}<>'`,:$]|\basync /g, lose],
  [/\b(?:describe|it|given|when|and|thus)\b(?=[(.])/g, (word) => word[0].toUpperCase() + word.slice(1)],
];

function* slipsOf(file: string, text: string, slips: Slip[]) {
  for (const [pattern, change] of slips) {
    for (const { 0: found, index } of text.matchAll(pattern)) {
      const before = text.slice(0, index);
      const slipped = before + change(found) + text.slice(index + found.length);
      const line = before.split('\n').length;
      const written = slipped.split('\n')[line - 1].trim();
      // Code that does not parse fails, and a slip in a comment is none.
      if (file.endsWith('.ts') && (written.startsWith('//') || !parses(slipped))) continue;
      yield { slip: `${file}: ${written}`, slipped };
    }
  }
}

function parses(code: string) {
  return ts.createSourceFile('a.ts', code, ts.ScriptTarget.Latest).parseDiagnostics.length === 0;
}

describe('a careless author', () => {
  for (const [example, specs] of Object.entries(FAULTS)) {
    it(`cannot turn a failing test of ${example} green without a warning`, async () => {
      const project = copyOf(`examples/${example}`).write({ 'test/tank.feature': TANK_FEATURE });
      const versions = [];
      for (const [spec, faults] of Object.entries(specs)) {
        const sound = project.read(spec);
        for (const [right, wrong] of faults) {
          expect(sound).to.include(right);
          const faulty = sound.replace(right, wrong);
          versions.push({ spec, files: { [spec]: faulty }, name: `${spec} with ${wrong}` });
          for (const { slip, slipped } of slipsOf(
            spec,
            faulty,
            spec.endsWith('.ts') ? IN_SPECS : IN_FEATURES,
          )) {
            versions.push({ spec, files: { [spec]: slipped }, name: `${slip} (with ${wrong})` });
          }
          for (const { slip, slipped } of slipsOf('steps.ts', project.read('steps.ts'), IN_STEPS)) {
            versions.push({
              spec,
              files: { [spec]: faulty, 'steps.ts': slipped },
              name: `${slip} (with ${wrong})`,
            });
          }
        }
      }
      // Last, so that they also show that the process is still sound.
      const controls = Object.keys(specs).map((spec) => ({ spec, files: {}, name: `${spec} as it is` }));
      versions.push(...controls);

      project.write({ 'versions.json': JSON.stringify(versions) });
      const { out } = await project.node(
        ['--require', 'tsx/cjs', path.join(__dirname, 'support/careless-author.ts')],
        {
          env: { FREDASTAIRE_FORBID_WARNINGS: '1', FREDASTAIRE_SEED: '1' },
        },
      );
      expect(project.has('verdicts.json'), out).to.equal(true);
      const verdicts = JSON.parse(project.read('verdicts.json'));
      const green = versions.filter((_, at) => verdicts[at]).map(({ name }) => name);
      expect(green).to.deep.equal(controls.map(({ name }) => name));
    }).timeout(180_000);
  }
});
