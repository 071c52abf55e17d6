#!/usr/bin/env node
import { parseArgs, type ParseArgsConfig } from 'node:util';
import { kindOf, messageOf } from '../../steps/errors';
import { init } from './init/init';
import { check, steps } from './check';
import { CommandError } from '../project/command-error';
import { paint, USAGE } from './output';
import { run } from './run-scripts';
import { test } from './run-tests/command';

const GENERAL = {
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'V' },
} as const;

const COMMON = { ...GENERAL, require: { type: 'string', short: 'r', multiple: true } } as const;

const INSPECTING = {
  ...COMMON,
  json: { type: 'boolean' },
  config: { type: 'string' },
  extension: { type: 'string', multiple: true },
  ignore: { type: 'string', multiple: true },
  recursive: { type: 'boolean' },
} as const;

const OPTIONS: Record<string, ParseArgsConfig['options']> = {
  init: GENERAL,
  test: GENERAL,
  merge: { ...GENERAL, report: { type: 'string', multiple: true } },
  check: { ...INSPECTING, strict: { type: 'boolean' }, parallel: { type: 'boolean' } },
  steps: INSPECTING,
  run: { ...COMMON, set: { type: 'string', multiple: true } },
};

/** Resolves to the exit code, or to nothing where Mocha will set it. */
async function main([command = '', ...rest]: string[]): Promise<number | undefined> {
  const known = Object.hasOwn(OPTIONS, command);
  // `test` reads its own arguments, since it cannot know all of Mocha's.
  const args = command === 'test' ? rest.filter((arg) => /^(-h|--help|-V|--version)$/.test(arg)) : rest;
  const { values, positionals } = parse(known ? args : [command], known ? OPTIONS[command] : COMMON);
  if (values.help || values.version) {
    console.log(values.help ? USAGE : (require('fredastaire/package.json') as { version: string }).version);
    return 0;
  }
  if (!known) {
    throw new CommandError(command ? `"${command}" is no command.` : 'A command is missing.', 2, true);
  }
  if (command === 'test') return test(rest);
  if (command === 'init') {
    if (positionals.length > 0) {
      throw new CommandError('init takes no argument: it sets up the working directory.', 2, true);
    }
    return init();
  }
  if (command === 'merge') {
    // It brings `node:crypto` with it, which `test` should not wait for.
    const { merge } = await import('./merge.js');
    return merge(positionals, (values.report ?? []) as string[]);
  }
  if (command === 'run') return run(positionals, values);
  return command === 'check' ? check(positionals, values) : steps(positionals, values);
}

function parse(
  args: string[],
  options: ParseArgsConfig['options'],
): { values: Record<string, unknown>; positionals: string[] } {
  try {
    return parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    throw new CommandError(`${messageOf(error).split(/\.\s/)[0]}.`, 2, true);
  }
}

function report(error: unknown): number {
  const wrong = error instanceof CommandError ? error : undefined;
  const label = paint(process.stderr, 'red', 'fredastaire:');
  console.error(label, wrong ? wrong.message : describe(error));
  if (wrong?.showsUsage) console.error(`\n${USAGE}`);
  return wrong?.exitCode ?? 1;
}

/** Our own errors say all there is to say. One from the user's code needs its stack. */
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

// Under `test`, the run has a check of its own.
if (process.argv[2] !== 'test') process.once('exit', endedEarly);
// A reader that leaves early, such as `head`, is no fault.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});
void main(process.argv.slice(2))
  .catch(report)
  .then((code) => {
    process.off('exit', endedEarly);
    if (code !== undefined) process.exitCode = code;
  });
