// Whose snapshot it is: that of an attempt at a test, or of a plain suite whose step or hook takes it.
import { codedError } from '../../steps/errors';
import type { Frame } from '../../steps/running/frame';
import { projectOf } from '../../steps/running/project';
import { declaredTest } from '../mocha/runnable';
import { nameOf } from '../plan/ids';
import { plannedRunOf } from '../plan/planned-run';
import type { PlanReader } from '../plan/reader';
import { Attempt, type OpenSuite } from '../run/attempt';
import { partOfRun } from '../run/declared-steps';
import { testMark } from '../run/marks';
import type { SnapshotId } from './names';

type Declared = Mocha.Suite | Mocha.Test;

interface Use {
  key: SnapshotId['key'];
  frame: Frame;
}

const owners = new WeakMap<Attempt | OpenSuite, Owner>();
const twinsByReader = new WeakMap<
  PlanReader,
  { twins: Map<string, Declared[]>; testCount: number; suiteCount: number }
>();

export class Owner {
  readonly root: Mocha.Suite;
  /** Whether it is marked as failing. What it has then is wrong, and must not be stored. */
  readonly isKnownFailure: boolean;
  private readonly id: Omit<SnapshotId, 'key'>;
  private uses: Use[] = [];

  private constructor(declared: Declared) {
    this.root = ancestorsOf(declared)[0] as Mocha.Suite;
    this.isKnownFailure = 'type' in declared && testMark(declared)?.failing === true;
    const reader = plannedRunOf(this.root)?.reader;
    const file = reader && fileOf(reader, declared);
    if (!file) refuse('in a hook outside any suite');
    const twin = Math.max(0, twinsIn(reader).get(keyOf(reader, declared))?.indexOf(declared) ?? 0);
    this.id = { file, names: namesOf(declared), twin, project: projectOf().name };
  }

  /** A retry and a repeat have a new owner, and so count from 1 again. */
  static of(frame: Frame): Owner {
    if (frame.scope.lifetime && frame.scope.lifetime !== 'test') refuse('in setup that several tests share');
    const part = partOfRun(frame);
    if (!part) return refuse('outside any test');
    const owner =
      owners.get(part) ?? new Owner(part instanceof Attempt ? declaredTest(part.test) : part.suite);
    owners.set(part, owner);
    return owner;
  }

  /** `isFirst` is false for a name that this owner has used before. */
  take(name: string | undefined, frame: Frame): { id: SnapshotId; isFirst: boolean } {
    this.uses = this.uses.filter((use) => !isOfFailedTry(use.frame));
    const key = name?.normalize() ?? this.uses.filter((use) => typeof use.key === 'number').length + 1;
    const isFirst = !this.uses.some((use) => use.key === key);
    this.uses.push({ key, frame });
    return { id: { ...this.id, key }, isFirst };
  }
}

/** The next try of `eventually` compares with the same snapshots. */
function isOfFailedTry(innermost: Frame): boolean {
  for (let frame = innermost; frame.parent; frame = frame.parent) {
    if (frame.error && frame.parent.tries > 0) return true;
  }
  return false;
}

/** From the root in, ending with itself. */
function ancestorsOf(declared: Declared): Declared[] {
  return declared.parent ? [...ancestorsOf(declared.parent), declared] : [declared];
}

function namesOf(declared: Declared): string[] {
  return ancestorsOf(declared).slice(1).map(nameOf);
}

function fileOf(reader: PlanReader, declared: Declared): string | undefined {
  return ('type' in declared ? reader.testOf(declared) : reader.suiteOf(declared))?.file;
}

function keyOf(reader: PlanReader, declared: Declared): string {
  return JSON.stringify([fileOf(reader, declared), namesOf(declared)]).normalize();
}

/** All that was declared counts, so that no filter changes a number. A suite and a test may be twins too. */
function twinsIn(reader: PlanReader): Map<string, Declared[]> {
  const { twins = new Map<string, Declared[]>(), testCount, suiteCount } = twinsByReader.get(reader) ?? {};
  // A worker may have loaded another spec since.
  for (const each of [...reader.tests.slice(testCount), ...reader.suites.slice(suiteCount)]) {
    const key = keyOf(reader, each);
    twins.set(key, [...(twins.get(key) ?? []), each]);
  }
  twinsByReader.set(reader, { twins, testCount: reader.tests.length, suiteCount: reader.suites.length });
  return twins;
}

function refuse(where: string): never {
  throw codedError(
    'NO_WORLD',
    `matchSnapshot() was called ${where}, but a snapshot is named after its test. Call it from a test or a plain step.`,
  );
}
