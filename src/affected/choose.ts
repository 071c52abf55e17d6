// Which tests a change can affect. These are pure functions, and in doubt they answer "everything".
import { groupBy } from '../text/group-by';
import type { Affected, Briefing, Steps, Trace, TracedUnit } from './types';

export interface Edit {
  file: string;
  /** `new spec` is a new feature or independent spec. `other` is any other new file, or one that is gone or is no code. */
  kind: 'edited' | 'new spec' | 'other';
}

/** Why all tests must run. It completes the sentence "All tests run, since this file …". */
export interface Doubt {
  file: string;
  reason: string;
}

/**
 * @param isInert whether a file only declares things and adds steps as it loads, and imports the same, both now and at
 *   the time of the trace
 */
export function affectedBy(
  edits: Edit[],
  trace: Trace,
  isInert: (file: string) => boolean,
): Affected | Doubt {
  const { specs, imports } = trace;
  const filesOf = (kind: Edit['kind']): string[] =>
    edits.filter((edit) => edit.kind === kind).map(({ file }) => file);
  const edited = filesOf('edited');
  const importers = groupBy(
    Object.entries(imports).flatMap(([file, targets]) => targets.map((target) => ({ file, target }))),
    ({ target }) => target,
  );
  const reached = closureOf(
    [...edited, ...(edited.some((file) => !(file in specs)) ? trace.open : [])],
    (file) => importers.get(file)?.map((each) => each.file) ?? [],
  );
  const shared = closureOf(trace.shared, (file) => imports[file] ?? []);
  const reachedSpecs = [...reached].filter((file) => file in specs);
  const stepFiles = [...reached].filter((file) => shared.has(file));
  const isModule = (file: string): boolean => !(file in specs) && !trace.stepFiles.includes(file);
  return (
    doubt(filesOf('other'), () => true, 'is new, gone, or no code') ??
    doubt(edited, (file) => !(file in imports), 'is imported by no spec or step file') ??
    doubt(
      edited,
      (file) => trace.usesAnyModule && isModule(file),
      'may be loaded by a program or package that the tests use',
    ) ??
    doubt(
      reachedSpecs,
      (file) => !specs[file]?.isIndependent,
      'may matter to other specs, unless you set independentSpecs',
    ) ??
    doubt(
      stepFiles,
      (file) => trace.open.includes(file),
      'imports a module whose name is computed or not found',
    ) ??
    doubt(
      stepFiles,
      (file) => !isInert(file),
      'has other imports, or does more as it loads than add steps',
    ) ?? { specs: [...reachedSpecs, ...filesOf('new spec')], stepFiles }
  );
}

function doubt(files: string[], holds: (file: string) => boolean, reason: string): Doubt | undefined {
  const file = files.find(holds);
  return file === undefined ? undefined : { file, reason };
}

function closureOf(files: string[], next: (file: string) => string[]): Set<string> {
  const found = new Set(files);
  for (const file of found) for (const each of next(file)) found.add(each);
  return found;
}

/**
 * By spec, the ids of the tests that used a step of the affected step files, or would use one now. Undefined if
 * shared setup is among the users.
 *
 * @param definedIn the files whose definitions match a text now
 */
export function usersOf(
  { stepFiles, specs, sharedSteps }: NonNullable<Briefing['steps']>,
  definedIn: (text: string) => string[],
): Map<string, string[]> | undefined {
  const files = new Set(stepFiles);
  const isAffected = (file: string): boolean => files.has(file);
  const uses = (steps: Steps): boolean =>
    steps.definedIn.some(isAffected) || steps.texts.some((text) => definedIn(text).some(isAffected));
  if (uses(sharedSteps)) return undefined;
  const users = Object.entries(specs).map(([file, { units }]): [string, string[]] => [
    file,
    units.filter(uses).flatMap(({ ids }) => ids),
  ]);
  return new Map(users.filter(([, ids]) => ids.length > 0));
}

/** The trace after a run of only some tests. What that run has not seen stays as it was. */
export function updated(earlier: Trace, latest: Trace): Trace {
  const specs = { ...earlier.specs };
  for (const [file, spec] of Object.entries(latest.specs)) {
    const before = new Map(specs[file]?.units.flatMap((unit) => unit.ids.map((id) => [id, unit])));
    const completed = (unit: TracedUnit): TracedUnit =>
      unit.hasRun
        ? unit
        : { ...unit, ...joined([unit, ...new Set(unit.ids.flatMap((id) => before.get(id) ?? []))]) };
    specs[file] = { ...spec, units: spec.units.map(completed) };
  }
  return {
    specs,
    shared: latest.shared,
    imports: { ...earlier.imports, ...latest.imports },
    open: [...earlier.open.filter((file) => !(file in latest.imports)), ...latest.open],
    stepFiles: latest.stepFiles,
    sharedSteps: joined([earlier.sharedSteps, latest.sharedSteps]),
    usesAnyModule: earlier.usesAnyModule || latest.usesAnyModule,
  };
}

function joined(all: Steps[]): Steps {
  return {
    texts: [...new Set(all.flatMap(({ texts }) => texts))],
    definedIn: [...new Set(all.flatMap(({ definedIn }) => definedIn))],
  };
}
