// Mocha accepts any flag and almost any value, and ignores what it cannot use. These checks tell the user instead.
import { existsSync } from 'node:fs';
import { editDistance } from '../../../steps/libraries';
import { exit, printError } from '../../../steps/platform';
import { workerNumber } from '../../../steps/running/worker-number';
import { onFeatureRules } from '../../declare/feature-rules';
import type { MochaCommand } from '../../mocha/command-line';
import { splitArguments, type Flag, type FlagRules } from '../../mocha/flags';
import { CommandError } from '../../loading/command-error';
import { isRestarted } from '../../loading/restart';
import { OWN_FLAGS } from './flags';
import { otherToolsFlag, sharedCucumberFlag } from './other-tools';

const NUMBER = /^-?\d*\.?\d+$/;
/** What the package `ms` reads, which Mocha gives these values to. */
const DURATION =
  /^-?\d*\.?\d+ *(milliseconds?|msecs?|ms|seconds?|secs?|s|minutes?|mins?|m|hours?|hrs?|h|days?|d|weeks?|w|years?|yrs?|y)?$/i;

/**
 * Throws if a flag of Mocha's has no value. With our flags taken out, Mocha would take the word after them for it.
 *
 * @param args the whole command line, with our flags
 */
export function refuseMissingValues(mocha: MochaCommand, args: string[]): void {
  const { flags } = splitArguments(
    args.filter((arg) => arg !== '--'),
    mocha.flagRules(),
  );
  const { typed, name } =
    flags.find(({ kind, value }) => kind === 'takes a value' && value === undefined) ?? {};
  if (typed) {
    throw new CommandError(`${typed} needs a value. If it starts with a dash, write --${name}=VALUE.`, 2);
  }
}

/** Throws on a value that Mocha cannot use. Call it before Mocha reads the arguments. */
export function refuseWrongValues(mocha: MochaCommand, args: string[]): void {
  const rules = mocha.flagRules();
  for (const flag of splitArguments(args, rules).flags) {
    const problem = problemOf(flag, rules);
    if (problem) throw new CommandError(problem, 2);
  }
}

/**
 * Prints a line for each flag that neither we nor Mocha know. It still reaches Mocha, since projects read their own.
 * A flag of cucumber-js stops the run if the step files turn out to be written for cucumber-js.
 */
export function tellOfUnknownFlags(mocha: MochaCommand, args: string[]): void {
  const rules = mocha.flagRules();
  const { flags } = splitArguments(args, rules);
  const notices = flags.filter(isUnknown).map(({ typed }) => noticeOf(typed, rules));
  // The process that started this one has printed them.
  for (const notice of new Set(isRestarted || workerNumber() !== undefined ? [] : notices)) {
    printError(`fredastaire: ${notice}`);
  }

  const refusal = flags.map(cucumberRefusalOf).find(Boolean);
  if (!refusal) return;
  onFeatureRules(() => {
    printError(`fredastaire: ${refusal}`);
    exit(2);
  });
}

function isUnknown({ kind, typed }: Flag): boolean {
  // Only Mocha 12 has this one, and our watch reads it on every version.
  return kind === 'unknown' && !/^--(no-)?clear-screen$/.test(typed);
}

function problemOf(flag: Flag, rules: FlagRules): string | undefined {
  const { typed, name, kind, value, next } = flag;
  // An empty value sets nothing: `--timeout "$LIMIT"` is common in CI.
  if (kind === 'takes a value') return value ? valueProblemOf(typed, name, value) : undefined;
  // A number after a switch is a mistaken value, unless it is the name of a folder, such as 2024.
  const number = next !== undefined && NUMBER.test(next) && !existsSync(next) ? next : undefined;
  const given = value ?? number;
  if (given === undefined || kind === 'for Node') return undefined;
  if (kind === 'switch') return isSwitchValue(flag, given, rules) ? undefined : switchProblemOf(flag, given);
  if (typed === '--retry' && NUMBER.test(given)) return `--retry is no option. Use --retries ${given}.`;
  if (number === undefined || !rules.usesNodesParser) return undefined;
  // Mocha 12 takes that number for a spec, and throws.
  const advice = otherToolsFlag(typed)?.advice ?? `If the project reads it itself, write ${typed}=${number}.`;
  return `${typed} is no option, and Mocha cannot take ${number} for its value. ${advice}`;
}

function valueProblemOf(typed: string, name: string | undefined, value: string): string | undefined {
  const subject = typed === `--${name}` ? typed : `${typed} is Mocha's --${name}, which`;
  const shown = JSON.stringify(value);
  if ((name === 'retries' || name === 'jobs') && !/^-?\d+$/.test(value)) {
    const advice = name === 'jobs' && value.endsWith('%') ? ` Use --workers ${value}.` : '';
    return `${subject} takes a whole number, but got ${shown}.${advice}`;
  }
  if ((name !== 'timeout' && name !== 'slow') || DURATION.test(value)) return undefined;
  const meant = value.includes('@') ? 'To select by tags, use --tags' : 'To select by name, use --grep';
  return `${subject} takes a time such as 5000 or 5s, but got ${shown}.${typed === '-t' ? ` ${meant} ${shown}.` : ''}`;
}

function isSwitchValue({ name = '', typed, value }: Flag, given: string, rules: FlagRules): boolean {
  // Libraries read `--color=always` for themselves.
  if (value !== undefined && name === 'color') return true;
  // `--watchFiles=src` is a key of the configuration.
  const isKey = !rules.types.boolean.includes(name) && !typed.startsWith('--no-');
  return isKey || /^(true|false)$/.test(given);
}

function switchProblemOf({ typed, name }: Flag, given: string): string {
  const subject = typed.startsWith('--') ? typed : `${typed} is Mocha's --${name}, which`;
  const isCount = /^\d+%?$/.test(given);
  let advice = `Write ${typed} alone.`;
  if (isCount && name === 'parallel') advice = `Use --workers ${given}, or --parallel --jobs ${given}.`;
  if (isCount && name === 'watch') advice = `For ${given} workers, use --workers ${given}.`;
  return `${subject} takes no value, but got ${JSON.stringify(given)}. ${advice}`;
}

function noticeOf(typed: string, rules: FlagRules): string {
  const other = otherToolsFlag(typed);
  if (other) return `${typed} is a flag of ${other.tool}, and does nothing here. ${other.advice}`;
  const known = [
    ...OWN_FLAGS,
    ...Object.values(rules.types).flatMap((names) => names.map((name) => `--${name}`)),
  ];
  const meant = known.find((flag) => editDistance(flag, typed) <= (typed.length > 7 ? 2 : 1));
  return `Neither fredastaire nor Mocha reads ${typed}.${meant ? ` Did you mean ${meant}?` : ''}`;
}

function cucumberRefusalOf({ typed, kind, value, next }: Flag): string | undefined {
  const other = kind === 'unknown' ? otherToolsFlag(typed) : undefined;
  const advice = other?.tool === 'cucumber-js' ? other.advice : sharedCucumberFlag(typed, value ?? next);
  return advice && `No test ran, because ${typed} does not do here what it does in cucumber-js. ${advice}`;
}
