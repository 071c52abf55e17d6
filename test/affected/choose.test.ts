// A model of a project, in which a test's result is all that it has touched. So any edit that could change a result does.
import { expect } from 'chai';
import fc from 'fast-check';
import { affectedBy, updated, usersOf, type Edit } from '../../src/affected/choose';
import type { Trace } from '../../src/affected/types';

const [MODULES, STEP_FILES, SPECS] = ['m', 's', 't'].map((kind) => [0, 1, 2, 3].map((at) => kind + at));
const TEXTS = [...'abcdefgh'];
const some = (names: string[], maxLength: number) => fc.uniqueArray(fc.constantFrom(...names), { maxLength });
const seldom = fc.nat(9).map((number) => number === 0);

const common = {
  imports: some(MODULES, 1),
  computes: some(MODULES, 1).chain((files) => seldom.map((is) => (is ? files : []))),
  hasEffect: seldom,
};
const SOURCES = {
  m: fc.record(common),
  s: fc.record({
    ...common,
    steps: fc.array(fc.record({ matches: some(TEXTS, 2), calls: some(TEXTS, 1) }), { maxLength: 2 }),
  }),
  t: fc.record({ ...common, units: fc.array(some(TEXTS, 2), { minLength: 1, maxLength: 3 }) }),
};
const ALL = [...MODULES, ...STEP_FILES, ...SPECS];
const projects = fc.record({
  files: fc.record(Object.fromEntries(ALL.map((name) => [name, SOURCES[name[0]]]))),
  dependent: some(SPECS, 1),
  rootCalls: seldom.chain((is) => some(TEXTS, is ? 1 : 0)),
  served: seldom.chain((is) => some(MODULES, is ? 1 : 0)),
});
/** An edit changes a file's body, and may change all the rest too. */
const edit = fc
  .constantFrom(...ALL)
  .chain((file) => fc.record({ file: fc.constant(file), source: fc.option(SOURCES[file[0]], { freq: 2 }) }));

function closure(names: string[], next: (name: string) => string[]) {
  const found = new Set(names);
  for (const name of found) next(name).forEach((each) => found.add(each));
  return [...found];
}

class Model {
  versions: Record<string, number> = {};
  constructor(readonly project) {}

  loaded = (names: string[]) =>
    closure(names, (name) => [...this.project.files[name].imports, ...this.project.files[name].computes]);
  definedIn = (text: string) => STEP_FILES.filter((file) => this.stepsOf(file, text).length > 0);
  stepsOf = (file: string, text: string) =>
    this.project.files[file].steps.filter(({ matches }) => matches.includes(text));
  called = (texts: string[]) =>
    closure(texts, (text) =>
      STEP_FILES.flatMap((file) => this.stepsOf(file, text).flatMap(({ calls }) => calls)),
    );
  steps = (texts: string[]) => ({
    texts: this.called(texts),
    definedIn: this.called(texts).flatMap(this.definedIn),
  });

  results() {
    const { files, dependent, rootCalls, served } = this.project;
    const forAll = [
      ...this.loaded(STEP_FILES).filter((name) => files[name].hasEffect),
      ...dependent,
      ...served,
      ...this.steps(rootCalls).definedIn,
    ];
    return new Map<string, string>(
      SPECS.flatMap((spec) =>
        files[spec].units.map((texts, at) => {
          const touched = this.loaded([spec, ...forAll, ...this.steps(texts).definedIn]).sort();
          return [`${spec} ${at}`, JSON.stringify(touched.map((name) => [name, this.versions[name]]))];
        }),
      ),
    );
  }

  /** Of a run that loads these specs. It sees the steps that a unit calls only if that unit runs. */
  trace(specs: string[], runs: (id: string) => boolean): Trace {
    const { files, dependent, rootCalls, served } = this.project;
    const seen = closure([...STEP_FILES, ...specs], (name) => files[name].imports);
    const unitsOf = (spec: string) =>
      files[spec].units.map((texts, at) => {
        const hasRun = runs(`${spec} ${at}`);
        const steps = hasRun ? this.steps(texts) : { texts, definedIn: texts.flatMap(this.definedIn) };
        return { ids: [`${spec} ${at}`], hasRun, ...steps };
      });
    return {
      specs: Object.fromEntries(
        specs.map((spec) => [spec, { isIndependent: !dependent.includes(spec), units: unitsOf(spec) }]),
      ),
      shared: STEP_FILES,
      imports: Object.fromEntries(seen.map((name) => [name, files[name].imports])),
      open: seen.filter((name) => files[name].computes.length > 0),
      stepFiles: STEP_FILES,
      sharedSteps: this.steps(rootCalls),
      usesAnyModule: served.length > 0,
    };
  }
}

describe('what a change affects', () => {
  it('holds every test whose result a full run would change, over any history of edits', () => {
    let narrowed = 0;
    const history = fc.array(fc.array(edit, { minLength: 1, maxLength: 2 }), { minLength: 1, maxLength: 6 });
    const property = fc.property(projects, history, (given, saves) => {
      const model = new Model(structuredClone(given));
      const { files, dependent } = model.project;
      let trace = model.trace(SPECS, () => true);
      for (const edits of saves) {
        const [results, before] = [model.results(), structuredClone(files)];
        for (const { file, source } of edits) {
          model.versions[file] = (model.versions[file] ?? 0) + 1;
          files[file] = source ?? files[file];
        }
        const isInert = (name: string) =>
          !before[name].hasEffect &&
          !files[name].hasEffect &&
          String([before[name].imports, before[name].computes]) ===
            String([files[name].imports, files[name].computes]);
        const affected = affectedBy(
          edits.map(({ file }): Edit => ({ file, kind: 'edited' })),
          trace,
          isInert,
        );
        const users =
          'specs' in affected && usersOf({ ...trace, stepFiles: affected.stepFiles }, model.definedIn);
        if (!users) {
          trace = model.trace(SPECS, () => true);
          continue;
        }
        const isChosen = (id: string) =>
          affected.specs.includes(id.slice(0, 2)) || users.get(id.slice(0, 2))?.includes(id);
        const now = [...model.results()];
        expect(now.filter(([id, result]) => result !== results.get(id) && !isChosen(id))).to.deep.equal([]);
        if (!now.every(([id]) => isChosen(id))) narrowed++;
        trace = updated(trace, model.trace([...affected.specs, ...users.keys(), ...dependent], isChosen));
      }
    });
    fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: 1500 });
    // Choosing everything would pass too.
    expect(narrowed).to.be.above(500);
  });
});
