import { surveyProject } from '../inspect/survey-project';
import { readArguments } from './arguments';
import { STEPS_HELP } from './help';
import { paint, plural } from './output';

/** `fredastaire steps`. Resolves to the exit code. */
export async function steps(args: string[]): Promise<number> {
  const { values: options, positionals: specs } = readArguments(args, STEPS_HELP);
  const { steps: all } = await surveyProject({ command: 'steps', specs, flags: options });
  if (options.json) {
    console.log(JSON.stringify(all, undefined, 2));
    return 0;
  }
  const width = all.reduce((widest, { name }) => Math.max(widest, Math.min(name.length, 60)), 0);
  for (const { name, tags, file, line, uses } of all) {
    console.log(
      '%s  %s',
      name.padEnd(width),
      paint(process.stdout, 'grey', `${file}:${line}, ${plural(uses, 'use')}${tags ? `, for ${tags}` : ''}`),
    );
  }
  if (all.length === 0) console.log('No steps are defined. Load your step file with --require.');
  return 0;
}
