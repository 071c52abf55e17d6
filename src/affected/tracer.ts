// Finds out what the tests of a watched run depend on.
import { findMatchesAnywhere } from '../../steps/matching/lookup';
import { allDefinitions, type Definition } from '../../steps/registry/store';
import { onCalledStep } from '../../steps/running/called-steps';
import { locate, type Site } from '../../steps/site';
import { importedBy, importsOf } from '../declare/imports';
import { optionsOf } from '../mocha/host';
import { requiredFiles } from '../mocha/resolve';
import { independenceOf } from '../plan/independence';
import { realPath } from '../plan/paths';
import type { PlannedRun } from '../plan/planned-run';
import { projectOfSuite } from '../plan/projects';
import type { PlanReader } from '../plan/reader';
import type { PlannedTest } from '../plan/types';
import { unitsOf } from '../plan/units';
import type { Addressed } from '../run/addresses';
import { ownerOf, ownStepsOf } from '../run/declared-steps';
import type { RunContext } from '../run/observers';
import { groupBy } from '../text/group-by';
import { hasPackageLoadedModule, hasStartedProgram } from './hidden-modules';
import type { Steps, Trace, TracedUnit } from './types';

/** In each process of a run: emits what the plan and the imports do not show. */
export function emitDependencies(run: RunContext): void {
  const { events, addresses } = run;
  const stop = onCalledStep(({ text }, caller) => {
    const owner = (caller.scope.lifetime ?? 'test') === 'test' ? ownerOf(caller) : undefined;
    events.emit({ type: 'dependency', on: 'step', text, by: owner && addresses.of(owner) });
  });
  const emitIf = (isSo: boolean): void =>
    void (isSo && events.emit({ type: 'dependency', on: 'any module' }));
  run.observe({
    flush: () => emitIf(hasStartedProgram()),
    close() {
      stop();
      emitIf(hasStartedProgram() || hasPackageLoadedModule());
    },
  });
}

/** In the main process. */
export class Tracer {
  /** By the suite or test that they are called for. Those of shared setup have none. */
  private readonly called = new Map<Addressed | undefined, Set<string>>();
  private usesAnyModule = false;

  constructor(
    { events, addresses }: RunContext,
    private readonly mocha: Mocha,
    private readonly stepFiles: string[],
  ) {
    events.on('dependency', (event) => {
      if (event.on === 'any module') return void (this.usesAnyModule = true);
      const item = event.by === undefined ? undefined : addresses.at(event.by);
      const owner = item?.parent && ('type' in item || !projectOfSuite(item)) ? item : undefined;
      this.called.set(owner, (this.called.get(owner) ?? new Set()).add(event.text));
    });
  }

  /** Call it when the run has ended. */
  trace(planned: PlannedRun, reader: PlanReader): Trace {
    const { file: always = [] } = optionsOf(this.mocha);
    const isIndependent = independenceOf(always);
    const shared = [...requiredFiles(this.mocha), ...this.stepFiles, ...always].map(realPath);
    const files = [...importedBy(...shared, ...reader.plan.files)];
    const units = groupBy(unitsOf(wantedTests(planned, reader)), ({ tests }) => tests[0]?.loadedBy);
    const late = groupBy(
      reader.plan.tests.filter(({ isLate }) => isLate),
      ({ file }) => file,
    );
    const traceUnit = ({ tests }: { tests: PlannedTest[] }): TracedUnit => {
      // Any unit of its file may be the one whose hook declares such a test.
      const all = [...tests, ...(late.get(tests[0]?.file ?? '') ?? [])];
      const items = new Set(all.flatMap((test) => withAncestors(reader.sourceOf(test))));
      return {
        ids: tests.map(({ id }) => id),
        hasRun: tests.every((test) => planned.results.has(reader.sourceOf(test))),
        ...stepsOf([...items].flatMap((item) => this.textsOf(item))),
      };
    };
    return {
      specs: Object.fromEntries(
        reader.plan.files.map((file) => [
          file,
          { isIndependent: isIndependent(file), units: units.get(file)?.map(traceUnit) ?? [] },
        ]),
      ),
      shared,
      imports: Object.fromEntries(files.map((file) => [file, importsOf(file).files])),
      open: files.filter((file) => importsOf(file).isOpen),
      stepFiles: [...new Set(allDefinitions().map(fileOf))],
      sharedSteps: stepsOf([...(this.called.get(undefined) ?? [])]),
      usesAnyModule: this.usesAnyModule,
    };
  }

  private textsOf(item: Addressed): string[] {
    return [...ownStepsOf(item).map(({ text }) => text), ...(this.called.get(item) ?? [])];
  }
}

/** The loaded tests that the command's own filters keep, whether or not a change affects them. */
export function wantedTests(planned: PlannedRun, reader: PlanReader): PlannedTest[] {
  const tests = planned.selection?.ofAllShards ?? planned.tests().map((test) => reader.testOf(test));
  return tests.filter(({ isLate }) => !isLate);
}

function withAncestors(item: Addressed): Addressed[] {
  return item.parent ? [item, ...withAncestors(item.parent)] : [item];
}

function stepsOf(all: string[]): Steps {
  const texts = [...new Set(all)];
  return { texts, definedIn: [...new Set(texts.flatMap(definedIn))] };
}

const byText = new Map<string, string[]>();

/** The files of the definitions that a text may match, under any tags. */
export function definedIn(text: string): string[] {
  let files = byText.get(text);
  try {
    files ??= findMatchesAnywhere(text).map(({ definition }) => fileOf(definition));
  } catch {
    // A matcher has thrown, and it may be any file's.
    files = allDefinitions().map(fileOf);
  }
  byText.set(text, files);
  return files;
}

const bySite = new WeakMap<Site, string>();

function fileOf({ site }: Definition): string {
  const file = bySite.get(site) ?? realPath(locate(site)?.file ?? '');
  bySite.set(site, file);
  return file;
}
