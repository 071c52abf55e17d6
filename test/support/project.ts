import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { scratchFolder } from '../../tools/test/scratch';

export const repository = path.resolve(__dirname, '../..');

/** Where projects get Node and their packages. `npm run test:hosts` points these at other installations. */
export const host = {
  node: process.env.HOST_NODE ?? process.execPath,
  modules: process.env.HOST_MODULES ?? path.join(repository, 'node_modules'),
};

export const mochaMajor = parseInt(require(path.join(host.modules, 'mocha/package.json')).version);

const scratch = scratchFolder();

// A project gets no variable that changes its output. Mocha 12 colours its symbols under `CI`, even in a pipe.
// With `NODE_EXTRA_CA_CERTS`, Node 20 takes more than twice as long to start. A test that installs passes it on itself.
export const inheritedVariables = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) =>
      !/^(FREDASTAIRE_.*|MOCHA_.*|(FORCE|NO)_COLOR|CI|GITHUB_ACTIONS|NODE_EXTRA_CA_CERTS)$/.test(name),
  ),
);

type Files = Record<string, string | Uint8Array>;
type Options = { env?: Record<string, string>; input?: string | Uint8Array; detached?: boolean };
export type Result = { code: number | null; out: string; stdout: string; stderr: string };

/** A small project in a temporary folder, with fredastaire and Mocha installed. */
export class Project {
  dir = fs.mkdtempSync(path.join(scratch, 'project-'));

  constructor(files: Files = {}) {
    fs.symlinkSync(host.modules, path.join(this.dir, 'node_modules'), 'junction');
    this.write(files);
  }

  write(files: Files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(this.dir, name)), { recursive: true });
      fs.writeFileSync(path.join(this.dir, name), content);
    }
    return this;
  }

  has(name: string) {
    return fs.existsSync(path.join(this.dir, name));
  }

  read(name: string) {
    return fs.readFileSync(path.join(this.dir, name), 'utf8');
  }

  start(command: string, args: string[], { env, detached }: Options = {}) {
    const PATH = [path.dirname(host.node), path.join(host.modules, '.bin'), process.env.PATH].join(
      path.delimiter,
    );
    return spawn(command, args, {
      cwd: this.dir,
      detached,
      env: { ...inheritedVariables, PATH, ...env },
    });
  }

  exec(command: string, args: string[], options: Options = {}): Promise<Result> {
    const child = this.start(command, args, options);
    const result = { out: '', stdout: '', stderr: '' };
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream].setEncoding('utf8').on('data', (text) => {
        result[stream] += text;
        result.out += text;
      });
    }
    child.stdin.on('error', () => {}).end(options.input);
    return new Promise((resolve, reject) => {
      child.on('error', reject).on('close', (code) =>
        resolve({
          out: asOnPosix(result.out),
          stdout: asOnPosix(result.stdout),
          stderr: asOnPosix(result.stderr),
          code,
        }),
      );
    });
  }

  node(args: string[], options?: Options) {
    return this.exec(host.node, args, options);
  }

  /** The arguments for `mocha --ui fredastaire`, with the project's step file if it has one. */
  mochaArgs(args: string[]) {
    const steps = ['steps.js', 'steps.ts', 'steps.mjs'].filter((name) => this.has(name));
    const mocha = path.join(host.modules, 'mocha/bin/mocha.js');
    return [mocha, '--ui', 'fredastaire', ...steps.flatMap((name) => ['--require', name]), ...args];
  }

  mocha(args: string[] = [], options?: Options) {
    return this.node(this.mochaArgs(args), options);
  }

  cli(args: readonly string[], options?: Options) {
    return this.node([path.join(host.modules, 'fredastaire/dist/src/cli/main.js'), ...args], options);
  }

  /** Runs Mocha with the json reporter. `counts` is `[passes, failures, pending]`; `log` is what was printed. */
  async json(args: string[] = [], options?: Options) {
    const file = path.join(this.dir, 'report.json');
    fs.rmSync(file, { force: true });
    const result = await this.mocha(
      [...args, '--reporter', 'json', '--reporter-option', `output=${file}`],
      options,
    );
    if (!this.has('report.json')) throw new Error(`Mocha wrote no report:\n${result.out}`);
    const report = JSON.parse(this.read('report.json'));
    return {
      ...result,
      ...report,
      counts: [report.stats.passes, report.stats.failures, report.stats.pending],
      titles: report.tests.map((test) => test.fullTitle),
      errors: report.failures.map((test) => test.err),
      log: lines(result.stdout),
    };
  }
}

/** On Windows, Mocha has another sign for a pass, and colours it even in a pipe. */
function asOnPosix(output: string) {
  return process.platform === 'win32'
    ? output.replaceAll('\u001b[32m√\u001b[39m', '✔').replaceAll('\u001b[31m×\u001b[39m', '✖')
    : output;
}

/** The lines of an output that are not blank, trimmed, and without the times of slow tests and of the run. */
export function lines(text: string) {
  return text
    .split('\n')
    .map((line) => line.trim().replace(/ \(\d+m?s\)$/, ''))
    .filter(Boolean);
}

const PRELUDE =
  "const { addSteps, across, aroundStep, attach, beforeScenario, cases, cleanup, current, eventually, filesAt, fixture, lazy, matchSnapshot, oncePerRun, onFailure, runScript, serve, step, world } = require('fredastaire');" +
  "const assert = require('node:assert'), { log } = console, sleep = (ms) => new Promise((go) => setTimeout(go, ms));";

/** A script with the usual names in scope. They share its first line, so line numbers are as written. */
export function script(body: string) {
  return PRELUDE + body.replace(/^\n/, '');
}

/** A project of a step file, given as the members of its `addSteps` object, and one test file. */
export function story(steps: string, spec: string, files: Files = {}) {
  return new Project({
    'steps.js': script(`addSteps({${steps.replace(/^\n/, '')}});`),
    'test/a.js': script(spec),
    ...files,
  });
}

/** A project with a copy of a folder of the repository. */
export function copyOf(folder: string) {
  const project = new Project();
  fs.cpSync(path.join(repository, folder), project.dir, { recursive: true });
  return project;
}

/** The compilers that types are checked with: the project's own, and on a host also the oldest and newest. */
export const compilers = ['typescript', 'typescript-5', 'typescript-7']
  .filter((name) => fs.existsSync(path.join(host.modules, name)))
  .map((name) => ({
    version: require(path.join(host.modules, name, 'package.json')).version,
    check: (project: Project) =>
      project.node([path.join(host.modules, name, 'bin/tsc'), '--project', '.'], {
        env: { NODE_V8_COVERAGE: '' },
      }),
  }));

export const TSCONFIG = JSON.stringify({
  compilerOptions: {
    module: 'node20',
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    types: ['node', 'fredastaire'],
  },
});
