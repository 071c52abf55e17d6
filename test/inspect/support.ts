// Small projects that load into this process, so that many cases cost no process each.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import vm from 'node:vm';
import { addSteps, clearSteps, defineParameterType } from '../../steps';
import { noteWorkingDirectory } from '../../steps/platform';
import { captureSite } from '../../steps/site';
import { takeWarnings } from '../../steps/warnings';
import { Given } from '../../src/cucumber/api/steps';
import { questionsAbout } from '../../src/inspect/editing/serve';
import type { Edit } from '../../src/inspect/editing/types';

type Files = Record<string, string | Uint8Array>;

/** A project whose `.js` files are loaded, but for those under `other/`. They have our functions as globals. */
export class Sample {
  readonly folder = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'fredastaire-')));
  declared = [];
  /** The texts that `step()` got as the files loaded. */
  called: string[] = [];
  ask: ReturnType<typeof questionsAbout>;

  constructor(
    readonly files: Files,
    readonly isPlain = false,
  ) {
    samples.push(this);
    process.chdir(this.folder);
    noteWorkingDirectory();
    this.load();
  }

  path(name: string) {
    return path.join(this.folder, name);
  }

  load() {
    clearSteps();
    takeWarnings();
    this.declared = [];
    this.called = [];
    const step = (text: string) => this.called.push(text);
    const given = (text: string) => {
      this.declared.push({ text, site: captureSite(given), tags: [], file: '' });
      return { and: given, thus: given };
    };
    const globals = {
      addSteps,
      defineParameterType,
      Given,
      given,
      thus: given,
      describe: (_title, body) => body?.(),
      it() {},
      f() {},
    };
    const modules = new Map([['fredastaire', { exports: { addSteps, step } }]]);
    const code = Object.keys(this.files).filter((name) => /^(?!other\/).*\.js$/.test(name));
    for (const [name, text] of Object.entries(this.files)) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), text);
      if (!code.includes(name)) continue;
      const module = { exports: {} };
      modules.set(name, module as never);
      const require = (id: string) =>
        modules.get(id.startsWith('.') ? path.posix.join(name, '..', id) : id).exports;
      const scope = { ...globals, module, require };
      vm.compileFunction(String(text), Object.keys(scope), { filename: this.path(name) })(
        ...Object.values(scope),
      );
    }
    const { folder, declared, isPlain } = this;
    this.ask = questionsAbout({
      folder,
      features: [],
      code: code.map((name) => this.path(name)),
      declared,
      dialect: { isPlain },
    });
  }

  /** The file, and the position at the end of the first `after` in it. */
  at(name: string, after: string) {
    const text = String(this.files[name]).replace(/^\uFEFF/, '');
    if (!text.includes(after)) throw new Error(`${name} has no "${after}".`);
    const lines = text.slice(0, text.indexOf(after) + after.length).split(/\r\n?|\n/);
    return [this.path(name), { line: lines.length - 1, character: lines.at(-1).length }] as const;
  }

  /** As an editor would, and then loads the result. */
  apply(edits: Edit[]) {
    const lastFirst = edits.toSorted(
      ({ range: { start: a } }, { range: { start: b } }) => b.line - a.line || b.character - a.character,
    );
    for (const { file, range, newText } of lastFirst) {
      const name = path.relative(this.folder, file);
      const text = String(this.files[name]);
      const starts = [
        text.startsWith('\uFEFF') ? 1 : 0,
        ...[...text.matchAll(/\r\n?|\n/g)].map((end) => end.index + end[0].length),
      ];
      const [from, to] = [range.start, range.end].map(({ line, character }) => starts[line] + character);
      this.files[name] = text.slice(0, from) + newText + text.slice(to);
    }
    this.load();
  }
}

const samples: Sample[] = [];
const home = process.cwd();

/** For `afterEach`. */
export function removeSamples() {
  process.chdir(home);
  noteWorkingDirectory();
  clearSteps();
  takeWarnings();
  for (const { folder } of samples.splice(0)) fs.rmSync(folder, { recursive: true });
}

export function scenario(...steps: string[]) {
  return `Feature: F\nScenario: S\n${steps.map((step) => `  Given ${step}\n`).join('')}`;
}

export function outline(step: string, ...rows: string[]) {
  return `Feature: F\nScenario Outline: S\n  Given ${step}\nExamples:\n${rows.map((row) => `  | ${row} |\n`).join('')}`;
}
