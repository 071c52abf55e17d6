import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'chai';
import fc from 'fast-check';
import { runTest, withOwnModules } from '../cli/support';
import { Project } from '../support/project';

// Random histories of real runs and edits, held against a model of the rerun list.
// HISTORIES=300 makes that many, and HISTORY_SEED others.
const count = Number(process.env.HISTORIES ?? 3);
const seed = Number(process.env.HISTORY_SEED ?? 1);

/** `act(key)` does what state.json says of that test, and prints its key if it passes. */
const STEPS = `const state = require('./state.json');
globalThis.act = (key) => {
  if (state.crash === key) process.kill(process.pid, state.signal);
  if (state.crash === key) return new Promise(() => {});
  if (state.failing.includes(key)) throw new Error('fails');
  console.log('ran', key);
};
globalThis.load = (file) => { if (state.broken === file) throw new Error('does not load'); };
require('fredastaire').addSteps({ 'do {word}': (key) => act(key), 'set {word} up': (file) => { if (state.badStep === file) throw new Error('no'); } });`;

/** A test keeps its key through every edit. */
type Test = { key: string; title: string; tag: string };

class World {
  files: Record<string, Test[]> = {};
  failing = new Set<string>();
  rerunList = new Set<string>();
  project = withOwnModules(new Project({ 'steps.js': STEPS, '.mocharc.json': '{ "require": "steps.js" }' }));
  story: string[] = [];
  private made = 0;

  constructor() {
    for (const file of ['test/a.js', 'test/b.js', 'test/e.feature']) {
      this.files[file] = [this.newTest(), this.newTest(), this.newTest()];
    }
  }

  newTest(title?: string): Test {
    const key = `k${this.made++}`;
    return { key, title: title ?? key, tag: this.made % 2 ? '@odd' : '@even' };
  }

  pick(number: number) {
    const names = Object.keys(this.files);
    const file = names[number % names.length];
    const tests = this.files[file];
    const at = Math.floor(number / names.length) % tests.length;
    return { file, tests, at, test: tests[at], isFeature: file.endsWith('.feature') };
  }

  edit(kind: string, number: number) {
    const { file, tests, at, test, isFeature } = this.pick(number);
    this.story.push(`${kind} ${file} ${test.key}`);
    if (kind === 'break') this.failing.add(test.key);
    if (kind === 'fix') this.failing.delete([...this.failing][number % this.failing.size]);
    if (kind === 'rename') test.title += 'x';
    if (kind === 'insert') tests.splice(at, 0, this.newTest());
    if (kind === 'twin') tests.splice(at, 0, { ...this.newTest(test.title), tag: test.tag });
    if (kind === 'reverse') tests.reverse();
    if (kind === 'delete' && tests.length > 1) this.rerunList.delete(tests.splice(at, 1)[0].key);
    if (kind === 'move file') {
      fs.rmSync(path.join(this.project.dir, file), { force: true });
      delete this.files[file];
      this.files[`test/m${this.made++}.${isFeature ? 'feature' : 'js'}`] = tests;
    }
  }

  /** Test number `at` is on line `3 + at` of a spec, and on line `7 + 4 * at` of a feature. */
  write(faults: object) {
    for (const [file, tests] of Object.entries(this.files)) {
      const name = path.basename(file);
      const rows = tests.map(({ key, tag }) => `${tag}\nExamples:\n|key|\n|${key}|`);
      const its = tests.map(({ key, title, tag }) => `it('${title} ${tag}', () => act('${key}'));`);
      this.project.write({
        [file]: file.endsWith('.feature')
          ? ['Feature: F', 'Scenario Outline: O', '* do <key>', ...rows].join('\n')
          : [`load('${name}'); describe('S', () => {`, `given('set ${name} up');`, ...its, '});'].join('\n'),
      });
    }
    this.project.write({ 'state.json': JSON.stringify({ failing: [...this.failing], ...faults }) });
  }

  async run({ what, fault, mode, failed, number, other }) {
    const { file, tests, at, test, isFeature } = this.pick(number);
    const all = Object.values(this.files).flat();
    const [args, asked] = {
      all: [[], all],
      folder: [['test'], all],
      file: [[file], tests],
      line: [[`${file}:${isFeature ? 7 + 4 * at : 3 + at}`], [test]],
      tags: [['--tags', '@odd'], all.filter(({ tag }) => tag === '@odd')],
    }[what];
    const target = this.pick(other);
    this.write({
      ...(fault.startsWith('SIG') && { crash: target.test.key, signal: fault }),
      ...(fault === 'load' && { broken: path.basename(target.file) }),
      ...(fault === 'step' && { badStep: path.basename(target.file) }),
    });
    const flags = [...args, ...mode, ...(failed ? ['--failed'] : [])];
    const { ran, code, out } = await runTest(this.project, flags);
    this.story.push(`test ${flags.join(' ')} (${fault} at ${target.test.key}) ran [${ran}], exit ${code}`);
    // With --failed, a run asks for no more than is listed, unless it says so.
    if (!failed || /so (everything|all that you named) runs/.test(out)) {
      for (const { key } of asked) this.rerunList.add(key);
    }
    for (const key of ran.split(' ')) this.rerunList.delete(key);
    return code;
  }
}

const number = fc.nat(1000);
const edit = fc.record({
  edit: fc.constantFrom(
    ...'break break break fix fix rename insert twin reverse delete'.split(' '),
    'move file',
  ),
  number,
});
const run = fc.record({
  what: fc.constantFrom('all', 'all', 'folder', 'file', 'line', 'tags'),
  fault: fc.constantFrom('none', 'none', 'none', 'none', 'SIGKILL', 'SIGTERM', 'load', 'step'),
  mode: fc.constantFrom([], [], [], ['--bail'], ['--parallel', '--jobs', '2']),
  failed: fc.constantFrom(false, false, true),
  number,
  other: number,
});
const history = fc.array(fc.tuple(fc.array(edit, { maxLength: 3 }), run), { minLength: 3, maxLength: 4 });

describe('a random history of runs', () => {
  const seen = { green: 0, red: 0 };

  for (let at = 0; at < count; at++) {
    it(`leaves nothing to rerun once --failed passes: history ${at} of seed ${seed}`, async () => {
      const [rounds] = fc.sample(history, { seed: seed * 100_000 + at, numRuns: 1, unbiased: true });
      const world = new World();
      const rerun = async () => {
        const code = await world.run({
          what: 'all',
          fault: 'none',
          mode: [],
          failed: true,
          number: 0,
          other: 0,
        });
        if (code === 0) expect([...world.rerunList], world.story.join('\n')).to.deep.equal([]);
        seen[code === 0 ? 'green' : 'red']++;
        return code;
      };
      for (const [edits, request] of rounds) {
        for (const each of edits) world.edit(each.edit, each.number);
        await world.run(request);
      }
      if ((await rerun()) === 0) return;
      // The property would hold for a --failed that never passed.
      world.failing.clear();
      expect(await rerun(), world.story.join('\n')).to.equal(0);
    });
  }

  after(() => process.env.HISTORIES && console.log(seen));
});
