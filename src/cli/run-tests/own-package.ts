// Settings and Mocha's configuration are found from the working directory. So for the files of another package of a
// workspace, a command goes to that package first.
import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, relative, resolve, sep } from 'node:path';
import { noteWorkingDirectory, printError } from '../../../steps/platform';
import { workerNumber } from '../../../steps/running/worker-number';
import { findStepFiles } from '../../declare/step-files';
import { CommandError } from '../../loading/command-error';
import { findMochaCommand, Loader } from '../../loading/loader';
import { isRestarted } from '../../loading/restart';
import { splitLines } from '../../loading/specs';
import { commandLine } from '../../mocha/command';
import { findRequired } from '../../mocha/resolve';
import { realPath } from '../../plan/paths';
import { isSetting, optionOf, variableOf, type OptionKey } from '../../settings/options';
import { LIST } from '../../settings/values';
import { PACKAGE_VARIABLE } from '../../settings/variables';
import { splitCommandLine, type Argument } from '../arguments';
import type { Help } from '../help';
import { configuredPackageAt, type ConfiguredPackage } from './package-settings';

/** With one of these, the user has said how the files load. */
const LOADING_FLAGS = /^(?:-r|--(?:steps|require|(?:no-)?(?:config|package)))$/;
/** The settings that name a place of the user's own choice. It stays the same place. */
const PLACES: OptionKey[] = ['report', 'timings', 'attachments'];

/** A path on the command line. */
interface Named {
  argument: Argument;
  path: string;
  owner: ConfiguredPackage | undefined;
}

/**
 * If all the named files lie in one other package with settings of its own, makes that the working directory. If only
 * some do, says where to run them, and throws unless those settings may be for plain Mocha.
 *
 * @returns the arguments for the working directory as it is afterwards
 */
export function enterOwnPackage(args: string[], help: Help): string[] {
  const given = splitCommandLine(args, help);
  if (given.some(({ flag }) => LOADING_FLAGS.test(flag)) || process.env[variableOf('steps')]) return args;
  const words = given.filter(({ flag, words }) => !flag && words[0] !== '--').map(namedBy);
  if (!words.some(({ owner }) => owner) || workerNumber() !== undefined) return args;

  const here = configurationHere(given);
  if (!here) return args;
  const specs = words.filter(({ argument }) => here.isSpec(argument.words[0]!));
  const strays = specs.filter(({ path, owner }) => owner && !here.covers(path, owner));
  const folders = [...new Set(strays.map(({ owner }) => owner!.folder))];
  if (folders.length === 1 && strays.length === specs.length) return enter(folders[0]!, given, words);

  const advice = folders.map((folder) => {
    const theirs = strays.filter(({ owner }) => owner?.folder === folder);
    const command = [
      help.usage.split(' ')[0],
      ...theirs.flatMap(({ argument }) => specFrom(folder, argument)),
    ];
    return `${relative('', folder)} has settings of its own. To use them, run this in that folder: fredastaire ${command.join(' ')}`;
  });
  // Without its settings, a package's folder would stand for other files, and a run could pass without its specs.
  if (strays.some(({ owner }) => owner?.isOurs)) {
    throw new CommandError(['One run can use the settings of only one package.', ...advice].join('\n  '), 2);
  }
  for (const line of isRestarted ? [] : advice) printError(`fredastaire: ${line}`);
  return args;
}

function namedBy(argument: Argument): Named {
  const path = realPath(splitLines(argument.words[0]!)[0]);
  let owner: ConfiguredPackage | undefined;
  for (let folder = path; !owner && !holds(folder, realPath('.')); folder = dirname(folder)) {
    if (basename(folder) === 'node_modules' || folder === dirname(folder)) break;
    owner = configuredPackageAt(folder);
  }
  return { argument, path, owner };
}

function holds(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

interface Configuration {
  /** False for a word that is the value of a flag. */
  isSpec(word: string): boolean;
  /** Whether it is meant for a file of that package too. */
  covers(path: string, owner: ConfiguredPackage): boolean;
}

/** Undefined if it cannot be read. The command then says why. */
function configurationHere(given: Argument[]): Configuration | undefined {
  // Under pnpm, only the packages may have Mocha.
  if (!findRequired('mocha/bin/mocha.js')) return { isSpec: () => true, covers: () => false };
  const args = given.filter(({ key }) => !key).flatMap(({ words }) => words);
  try {
    const loader = new Loader(
      findMochaCommand(),
      args.filter((arg) => arg !== '--'),
    );
    const typed = loader.mocha.typedSpecs(loader.args, loader.options);
    const bare = new Loader(loader.mocha, []);
    const { configured, isDefault } = bare.findSpecs([]);
    const specs = isDefault ? [] : configured.map(realPath);
    const required = (bare.options.require ?? []).flatMap((name) => findRequired(name) ?? []);
    const loaded = [...findStepFiles().map(realPath), ...required];
    return {
      isSpec: (word) => typed.includes(word),
      covers: (path, { folder, isOurs }) =>
        specs.some((spec) => holds(existsSync(path) ? path : folder, spec)) ||
        loaded.some((file) => holds(folder, file) || !isOurs),
    };
  } catch {
    return undefined;
  }
}

function enter(folder: string, given: Argument[], named: Named[]): string[] {
  const args = given.flatMap((argument) => {
    const { key, flag, value } = argument;
    if (key && PLACES.includes(key) && value?.trim() && !value.startsWith('-')) {
      return [flag, placesFrom(folder, key, value)];
    }
    const isInside = named.some((each) => each.argument === argument && each.owner?.folder === folder);
    return isInside ? specFrom(folder, argument) : argument.words;
  });
  for (const key of PLACES.filter(isSetting)) {
    const text = process.env[variableOf(key)]?.trim();
    if (text) process.env[variableOf(key)] = placesFrom(folder, key, text);
  }
  printError(`fredastaire: Running in ${relative('', folder)}, with the settings of that package.`);
  process.env[PACKAGE_VARIABLE] = relative('', folder).replaceAll(sep, '/');
  process.chdir(folder);
  noteWorkingDirectory();
  // Workers, the runs of a watch and a restart all repeat the command line.
  process.argv.splice(3, Infinity, ...args);
  commandLine.splice(2, Infinity, ...args);
  return args;
}

/** None for the package's own folder, which stands for all its tests. */
function specFrom(folder: string, { words: [word = ''] }: Argument): string[] {
  const [path, lines] = splitLines(word);
  const spec = relative(folder, realPath(path)).replaceAll(sep, '/');
  return spec ? [[spec, ...lines].join(':')] : [];
}

function placesFrom(folder: string, key: OptionKey, text: string): string {
  const places = optionOf(key).kind.isList ? (LIST.fromText(text) ?? [text]) : [text];
  return places.map((place) => relative(folder, resolve(place))).join();
}
