import { allDefinitions } from '../../steps/registry/store';
import { lineOf, type StepUse } from '../../steps/use';
import { findStepFiles } from '../declare/step-files';
import { withWarnings } from '../scripts/run-script';
import { performScript } from '../scripts/perform';
import { prepareScript } from '../scripts/prepare';
import { readLines, streamLines } from '../text/read';
import { loadRequired } from '../loading/modules';
import { CommandError } from '../loading/command-error';
import { readArguments } from './arguments';
import { RUN_HELP } from './help';
import { paint } from './output';

/** `fredastaire run`. Every script is read and checked before any runs, and the first failure ends the command. */
export async function run(args: string[]): Promise<number> {
  const { values: options, positionals: files } = readArguments(args, RUN_HELP);
  const values = (options.set ?? []).map(parseAssignment);
  const sources: { name: string; lines: string[] }[] = [];
  for (const file of files.length > 0 ? files : ['-']) {
    if (file === '-') sources.push({ name: '', lines: await streamLines(process.stdin, 'Standard input') });
    else sources.push({ name: file, lines: readLines(file, file) });
  }
  for (const name of [...(options.require ?? []), ...findStepFiles()]) await loadRequired(name);
  if (!options.require && allDefinitions().length === 0) {
    throw new CommandError('run needs a step file: pass it with --require.', 2, true);
  }

  const scripts = sources.map(({ name, lines }) => {
    const state = Object.fromEntries(values);
    return { file: name, state, uses: prepareScript(lines, name, state) };
  });
  await withWarnings(async () => {
    for (const script of scripts) {
      if (scripts.length > 1) console.log('%s', script.file || 'Standard input');
      await performScript(script, printStep);
    }
  });
  return 0;
}

function parseAssignment(text: string): [string, string] {
  const equals = text.indexOf('=');
  if (equals < 1) throw new CommandError(`--set takes NAME=value, but got ${JSON.stringify(text)}.`, 2);
  return [text.slice(0, equals).normalize(), text.slice(equals + 1)];
}

function printStep(use: StepUse, passed: boolean): void {
  console.log('%s %s', paint(process.stdout, passed ? 'green' : 'red', passed ? '✔' : '✖'), lineOf(use));
}
