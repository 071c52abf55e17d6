#!/usr/bin/env node
import { kindOf } from '../../steps/errors';
import { builtInModule } from '../../steps/platform';
import { verdict } from '../process/verdict';
import { hearWindowsSignals } from '../process/windows-signals';
import { failOnWriteErrors } from '../process/write-errors';
import { CommandError } from '../loading/command-error';
import { maskOutput } from '../run/masked-output';
import { readArguments, splitCommandLine } from './arguments';
import * as help from './help';
import { paint } from './output';

interface Command {
  help: help.Help;
  /** Loads the command's code, and runs it. Resolves to the exit code, or to nothing where it is set later. */
  run(args: string[]): Promise<number | undefined>;
  /** Set for a command that ends the process itself, and makes sure that an early end is no success. */
  ownsExit?: boolean;
  /** Set for a command that takes specs. It runs in the package that they belong to. */
  takesSpecs?: boolean;
}

const COMMANDS: Record<string, Command> = {
  init: { help: help.INIT_HELP, run: async (args) => (await import('./init/init.js')).init(args) },
  test: {
    help: help.TEST_HELP,
    run: async (args) => (await import('./run-tests/command.js')).test(args),
    ownsExit: true,
    takesSpecs: true,
  },
  cucumber: {
    help: help.CUCUMBER_HELP,
    run: async (args) => (await import('./cucumber/command.js')).cucumber(args),
    ownsExit: true,
  },
  check: {
    help: help.CHECK_HELP,
    run: async (args) => (await import('./check.js')).check(args),
    takesSpecs: true,
  },
  steps: {
    help: help.STEPS_HELP,
    run: async (args) => (await import('./steps.js')).steps(args),
    takesSpecs: true,
  },
  run: { help: help.RUN_HELP, run: async (args) => (await import('./run-scripts.js')).run(args) },
  merge: { help: help.MERGE_HELP, run: merge },
  lsp: { help: help.LSP_HELP, run: async (args) => (await import('./lsp.js')).lsp(args), ownsExit: true },
};

async function merge(args: string[]): Promise<number> {
  const { values, positionals } = readArguments(args, help.MERGE_HELP);
  return (await import('./merge.js')).merge(positionals, values.report ?? [], values.project);
}

const written = process.argv.slice(2);
// `fredastaire help test` is `fredastaire test --help`.
const words = written[0] === 'help' ? [...written.slice(1), '--help'] : written;
const [name = '', ...args] = words;
const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;

async function main(): Promise<number | undefined> {
  if (!command && name && !name.startsWith('-')) throw new CommandError(`"${name}" is no command.`, 2, true);
  const flags = command ? splitCommandLine(args, command.help).map(({ flag }) => flag) : words;
  if (flags.includes('--help') || flags.includes('-h')) {
    console.log(command ? help.showHelp(command.help) : help.showOverview(COMMANDS));
    return 0;
  }
  if (flags.includes('--version') || flags.includes('-V')) {
    console.log((require('fredastaire/package.json') as { version: string }).version);
    return 0;
  }
  if (!command) throw new CommandError('A command is missing. It comes before any option.', 2, true);
  if (!command.takesSpecs || args.length === 0) return command.run(args);
  const { enterOwnPackage } = await import('./run-tests/own-package.js');
  return command.run(enterOwnPackage(args, command.help));
}

function usage(): string {
  if (!command) return help.showOverview(COMMANDS);
  return `${help.showUsage(command.help)}\nFor more, run: fredastaire ${name} --help`;
}

function report(error: unknown): number {
  const wrong = error instanceof CommandError ? error : undefined;
  const label = paint(process.stderr, 'red', 'fredastaire:');
  console.error(label, wrong ? wrong.message : describe(error));
  if (wrong?.showsUsage) console.error(`\n${usage()}`);
  return wrong?.exitCode ?? 1;
}

/** The message is enough for an error of ours. An error from the user's code needs its stack. */
function describe(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const hasPlaces = /^\s+(at |In )/m.test(error.stack ?? '');
  return kindOf(error) && !hasPlaces ? error.message : stackOf(error);
}

function stackOf(error: Error, depth = 0): string {
  const cause =
    error.cause instanceof Error && depth < 5 ? `\nCaused by: ${stackOf(error.cause, depth + 1)}` : '';
  return `${error.stack}${cause}`;
}

// A step file that awaits for ever, or a step that calls `process.exit(0)`, must not look like success.
function endedEarly(exitCode: number): void {
  if (exitCode !== 0) return;
  process.exitCode = report(new CommandError('The process ended before the command did.', 1));
}

// Masking changes the length of a text, and the language server's protocol states the length of each message.
if (name !== 'lsp') maskOutput();
verdict.beginCommand();
// Our listener runs first, so that the verdict keeps the exit code that it sets.
if (!command?.ownsExit) process.prependOnceListener('exit', endedEarly);
failOnWriteErrors();
if (process.platform === 'win32') hearWindowsSignals(builtInModule);

void main()
  .catch(report)
  .then((code) => {
    process.off('exit', endedEarly);
    if (code === undefined) return;
    process.exitCode = code;
    verdict.keepExitCode();
  });
