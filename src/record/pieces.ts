// With the setting `workers`, each worker hands its record over piece by piece, so that a crash loses nothing earlier.
import type { Addressed, PieceSource } from '../run/observers';
import type { Recorder } from './recorder';
import type { Tree } from './tree';
import type { DefinitionRecord, StepRecord, SuiteRecord, TestRecord } from './types';
import { visitSteps } from './walk';

/** All that has been recorded since the piece before. */
export interface Piece {
  tests: [address: number, record: TestRecord][];
  /** Their `tests` are the failures outside any test. */
  suites: [address: number, record: Pick<SuiteRecord, 'before' | 'after' | 'tests'>][];
  /** Those that its steps use, by their indexes in that worker. */
  definitions: Record<number, DefinitionRecord>;
  problems: string[];
}

export function takePiece(
  { tree, calls, attachments }: Recorder,
  addressOf: (item: Addressed) => number,
): Piece | undefined {
  const problems = attachments.finish();
  const taken = tree.take();
  const ofTests = new Set(taken.tests.values());
  const piece: Piece = {
    tests: [...taken.tests].map(([test, record]) => [addressOf(test), record]),
    suites: [...taken.suites].flatMap(([suite, { before, after, tests }]): Piece['suites'] => {
      const failures = tests.filter((test) => !ofTests.has(test));
      return before.length + after.length + failures.length > 0
        ? [[addressOf(suite), { before, after, tests: failures }]]
        : [];
    }),
    definitions: {},
    problems,
  };
  visitSteps(stepsOf(piece), ({ definition }) => {
    if (definition !== undefined) piece.definitions[definition] ??= calls.definitionAt(definition);
  });
  return piece.tests.length + piece.suites.length + problems.length > 0 ? piece : undefined;
}

/** In the main process. */
export class PieceJoiner {
  readonly definitions: DefinitionRecord[] = [];
  readonly problems = new Set<string>();
  private readonly indexes = new Map<string, number>();

  constructor(private readonly tree: Tree) {}

  add(piece: Piece, source: PieceSource): void {
    for (const problem of piece.problems) this.problems.add(problem);
    visitSteps(stepsOf(piece), (step) => {
      if (step.definition !== undefined) {
        step.definition = this.indexOf(piece.definitions[step.definition] as DefinitionRecord);
      }
    });
    for (const { attempts } of recordsOf(piece)) {
      for (const attempt of attempts) attempt.worker = source.worker;
    }
    for (const [address, { attempts, ...rest }] of piece.tests) {
      const record = this.tree.test(source.at(address) as Mocha.Test);
      const { id, isLate, file } = record;
      const status = rest.status === 'notRun' || record.status === 'failed' ? record.status : rest.status;
      Object.assign(record, rest, { id, isLate, file, status }).attempts.push(...attempts);
    }
    for (const [address, { before, after, tests }] of source.isRepeat ? [] : piece.suites) {
      const record = this.tree.suite(source.at(address) as Mocha.Suite);
      record.before.push(...before);
      record.after.push(...after);
      record.tests.push(...tests);
    }
  }

  private indexOf(definition: DefinitionRecord): number {
    const key = JSON.stringify([definition.name, definition.place?.file, definition.place?.line]);
    const index = this.indexes.get(key) ?? this.definitions.push(definition) - 1;
    this.indexes.set(key, index);
    return index;
  }
}

function recordsOf({ tests, suites }: Piece): TestRecord[] {
  return [...tests.map(([, record]) => record), ...suites.flatMap(([, suite]) => suite.tests)];
}

function stepsOf(piece: Piece): StepRecord[] {
  return [
    ...piece.suites.flatMap(([, { before, after }]) => [...before, ...after]),
    ...recordsOf(piece).flatMap(({ attempts }) => attempts.flatMap(({ steps }) => steps)),
  ];
}
