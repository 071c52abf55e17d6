import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findStepFiles } from '../declare/step-files';
import { MochaCommand, type CommandOptions } from '../mocha/command-line';
import { explainByteOrderMark } from '../mocha/configuration-errors';
import { findLoader, findPackage, isTypeScript, resolveRequired } from '../project/modules';
import { CommandError } from '../project/command-error';
import { findConfigured } from '../project/specs';
import { addEndings } from '../project/typescript';
import { builtFile } from './built-files';
import type { Survey } from './survey';

export interface MochaFlags {
  require?: string[];
  config?: string;
  extension?: string[];
  ignore?: string[];
  recursive?: boolean;
  parallel?: boolean;
}

/** With the files that Mocha has loaded, and the globs that it was told to ignore. */
export type Answer = Survey & { specs: string[]; ignore: string[] };

export interface Question {
  specs: string[];
  flags: MochaFlags;
  /** Whether a project with no test file is a fault. */
  needsTests: boolean;
  /** Of the specs of a parallel run, those to load. Default: all. */
  only?: string[];
}

const INTERFACE = builtFile('inspect/interface.js');
const LOADER = builtFile('project/typescript-loader.mjs');
const OTHER_LOADER = /ts-node|tsx|babel|swc|esbuild|register/;

/** Has Mocha load the project, since only Mocha reads its own configuration exactly as Mocha does. */
export function askMocha(question: Question): Answer {
  const { specs, needsTests, only = [] } = question;
  const args = mochaCommand(question, INTERFACE);
  const folder = mkdtempSync(join(tmpdir(), 'fredastaire-'));
  const file = join(folder, 'survey.json');
  try {
    writeFileSync(join(folder, 'specs.json'), JSON.stringify(only));
    const { stderr } = spawnSync(process.execPath, args, {
      env: environmentOf(folder),
      stdio: ['ignore', 'ignore', 'pipe'],
      encoding: 'utf8',
      maxBuffer: Infinity,
    });

    if (!existsSync(file)) {
      const said = explainByteOrderMark(stderr) ?? stderr.trim();
      throw new CommandError(said || 'Mocha ended before it had loaded the tests.', 1);
    }
    // Mocha only warns of a spec that it cannot find, and what that file uses would go unchecked.
    const missing = /Cannot find any files matching pattern.*/.exec(stderr);
    if (missing && (needsTests || specs.length > 0)) throw new CommandError(missing[0], 1);
    if (!missing && only.length === 0) process.stderr.write(stderr);
    return JSON.parse(readFileSync(file, 'utf8')) as Answer;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Mocha's script and the arguments with which it loads the project under an interface that runs nothing. */
export function mochaCommand({ specs, flags, needsTests }: Question, ui: string): [string, ...string[]] {
  const mocha = findPackage('mocha/bin/mocha.js');
  if (!mocha) throw new CommandError('Mocha is not installed. Run: npm install --save-dev mocha', 1);
  // Mocha stops when it finds no test file, so it is handed a harmless one, which it takes only when serial.
  const filler = needsTests ? [] : ['--no-parallel', '--file', ui];
  const args = [...argumentsOf(flags), ...specs];
  const command = new MochaCommand(mocha);
  const options = optionsOf(command, args);
  // Mocha 12 takes this for a flag of Node's too, and starts another process for it. So it is given only if needed.
  const noWatch = options?.watch ? ['--no-watch'] : [];
  return [
    mocha,
    '--ui',
    ui,
    ...noWatch,
    ...args,
    ...(options ? moreOfTest(command, options) : []),
    ...filler,
  ];
}

function optionsOf(mocha: MochaCommand, args: string[]): CommandOptions | undefined {
  try {
    return mocha.loadOptions(args);
  } catch {
    // Mocha fails on it too, and says why.
    return undefined;
  }
}

/** The arguments for what `fredastaire test` would load and Mocha alone would not: features, and TypeScript by default. */
function moreOfTest(mocha: MochaCommand, options: CommandOptions): string[] {
  const isDefault = options._.length === 0;
  const specs = isDefault ? ['test'] : options._.map(String);
  const ofMocha = new Set(specs.flatMap((spec) => mocha.lookupFiles(spec, options)));
  addEndings(options);
  const found = findConfigured(mocha, options, specs).filter((file) => existsSync(file));
  const more = found.filter((file) => !ofMocha.has(file));
  const hasLoader =
    options['node-option'] ?? options.require?.some((name) => name === LOADER || OTHER_LOADER.test(name));
  const loader = !hasLoader && found.some(isTypeScript) && findLoader() ? [`--require=${LOADER}`] : [];
  // Once a spec is named, Mocha no longer looks in its default folder.
  return [...loader, ...(isDefault && more.length > 0 && ofMocha.size > 0 ? specs : []), ...more];
}

/** An empty variable would let package.json speak, so selection and reports get values that change nothing. */
export function environmentOf(folder: string): NodeJS.ProcessEnv {
  return {
    ...process.env,
    FREDASTAIRE_TAGS: '@any or not @any',
    FREDASTAIRE_SHARD: '1/1',
    FREDASTAIRE_SHUFFLE: '0',
    FREDASTAIRE_WORKERS: '0',
    FREDASTAIRE_REPORT: join(folder, 'unread.xml'),
    FREDASTAIRE_ATTACHMENTS: folder,
    FREDASTAIRE_SURVEY_FOLDER: folder,
    NO_COLOR: '1',
  };
}

function argumentsOf(flags: MochaFlags): string[] {
  const { config, extension = [], ignore = [] } = flags;
  const required = (flags.require ?? []).flatMap((name) =>
    isTypeScript(resolveRequired(name)) ? [LOADER, name] : [name],
  );
  // With neither of the two that we know, the project's configuration may bring another.
  if (findLoader() && findStepFiles().some(isTypeScript)) required.push(LOADER);
  const args = ['--no-forbid-only', '--no-forbid-pending'];
  if (flags.recursive) args.push('--recursive');
  if (flags.parallel) args.push('--parallel');
  if (config) args.push(`--config=${config}`);
  for (const [flag, values] of Object.entries({ require: required, extension, ignore })) {
    args.push(...values.map((value) => `--${flag}=${value}`));
  }
  return args;
}
