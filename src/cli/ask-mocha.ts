import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findPackage, isTypeScript, resolveRequired } from './modules';
import { CommandError } from './output';
import type { Survey } from './survey';

export interface MochaFlags {
  require?: string[];
  config?: string;
  extension?: string[];
  ignore?: string[];
  recursive?: boolean;
}

const INTERFACE = require.resolve('./survey-interface');

/** Has Mocha load the project, since only Mocha reads its own configuration exactly as Mocha does. */
export function askMocha(specs: string[], flags: MochaFlags, needsTests: boolean): Survey {
  const mocha = findPackage('mocha/bin/mocha.js');
  if (!mocha) throw new CommandError('Mocha is not installed. Run: npm install --save-dev mocha', 1);
  const folder = mkdtempSync(join(tmpdir(), 'fredastaire-'));
  const file = join(folder, 'survey.json');
  try {
    // Mocha stops when it finds no test file, so it is handed a harmless one.
    const args = [mocha, ...argumentsOf(flags), ...(needsTests ? [] : ['--file', INTERFACE]), ...specs];
    const env = {
      ...process.env,
      FREDASTAIRE_TAGS: '',
      FREDASTAIRE_SHARD: '',
      FREDASTAIRE_SURVEY_FILE: file,
      NO_COLOR: '1',
    };
    const { stderr } = spawnSync(process.execPath, args, {
      env,
      stdio: ['ignore', 'ignore', 'pipe'],
      encoding: 'utf8',
      maxBuffer: Infinity,
    });

    if (!existsSync(file)) {
      throw new CommandError(stderr.trim() || 'Mocha ended before it had loaded the tests.', 1);
    }
    // Mocha only warns of a spec that it cannot find, and what that file uses would go unchecked.
    const missing = /Cannot find any files matching pattern.*/.exec(stderr);
    if (missing && (needsTests || specs.length > 0)) throw new CommandError(missing[0], 1);
    if (!missing) process.stderr.write(stderr);
    return JSON.parse(readFileSync(file, 'utf8')) as Survey;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function argumentsOf({
  require: required = [],
  config,
  extension = [],
  ignore = [],
  recursive,
}: MochaFlags): string[] {
  const loaded = required.flatMap((name) =>
    isTypeScript(resolveRequired(name)) ? [require.resolve('./typescript-loader.mjs'), name] : [name],
  );
  return [
    ...['--ui', INTERFACE, '--no-parallel', '--no-watch', '--no-forbid-only', '--no-forbid-pending'],
    ...(recursive ? ['--recursive'] : []),
    ...Object.entries({ require: loaded, config: config ? [config] : [], extension, ignore }).flatMap(
      ([flag, values]) => values.map((value) => `--${flag}=${value}`),
    ),
  ];
}
