import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { codedError, fieldOf, messageOf } from '../../steps/errors';
import { splitArguments, type FlagRules } from './flags';

/** Mocha's flags and configuration, merged, under the names of its flags. */
export interface CommandOptions {
  /** The specs. */
  _: string[];
  extension: string[];
  /** Files that load before the specs. */
  file?: string[];
  ignore?: string[];
  require?: string[];
  recursive?: boolean;
  watch?: boolean;
  'node-option'?: string[];
  'watch-files'?: string[];
  'watch-ignore'?: string[];
  [flag: string]: unknown;
}

interface Glob {
  match(path: string): boolean;
}

/** The parts of an installed Mocha's command, which Mocha exports only by their paths under `lib/cli`. */
export class MochaCommand {
  private readonly load: NodeJS.Require;
  private readonly globs = new Map<string, Glob>();

  constructor(private readonly bin: string) {
    this.load = createRequire(bin);
  }

  /** Reads the arguments, `MOCHA_OPTIONS`, the configuration file and package.json, as the command does. */
  loadOptions(args: string[]): CommandOptions {
    try {
      const options = this.part<{ loadOptions(args: string[]): CommandOptions }>('options').loadOptions(args);
      // An empty --fgrep undoes that of the configuration. Mocha 10 and 11 would refuse it beside a --grep.
      if (options.fgrep === '') delete options.fgrep;
      return options;
    } catch (error) {
      const cause =
        fieldOf(error, 'code') === 'ERR_MOCHA_UNPARSABLE_FILE' && explainByteOrderMark(messageOf(error));
      throw cause ? codedError('ENCODING', cause) : error;
    }
  }

  /** Of the specs in the options, those that were typed or are in `MOCHA_OPTIONS`. The others are configured. */
  typedSpecs(args: string[], options: CommandOptions): string[] {
    const inherited = process.env.MOCHA_OPTIONS?.split(/\s+/) ?? [];
    const { flags, words } = splitArguments([...args, ...inherited], this.flagRules());
    const typed = new Set([
      ...words,
      ...flags.filter(({ name }) => name === 'spec').map(({ value }) => value),
    ]);
    // Whether the word after an unknown flag is a spec differs between versions, so Mocha's answer decides.
    return options._.map(String).filter((spec) => typed.has(spec));
  }

  /**
   * The files that `loadOptions` reads in a folder. One is false if a flag turns it off. `package` is undefined
   * unless a flag names it.
   */
  configurationFiles(
    args: string[],
    folder: string,
  ): Record<'config' | 'package', string | false | undefined> {
    const { flags } = splitArguments(args, this.flagRules());
    const given = (name: string): string | false | undefined => {
      const flag = flags.findLast((each) => each.name === name);
      return flag?.kind === 'switch' ? false : flag?.value || undefined;
    };
    // Private: the names that Mocha looks for differ between versions.
    const config = this.part<{ findConfig(folder: string): string | undefined }>('config');
    return { config: given('config') ?? config.findConfig(folder), package: given('package') };
  }

  flagRules(): FlagRules {
    // Private: Mocha lists its flags nowhere else.
    const { types, aliases } = this.part<FlagRules>('run-option-metadata');
    const { isNodeFlag } = this.part<{ isNodeFlag: (name: string) => boolean }>('node-flags');
    return { types, aliases, isNodeFlag, usesNodesParser: this.fileOf('parse-args') !== undefined };
  }

  /** The files that a spec stands for. */
  lookupFiles(spec: string, { extension, recursive }: CommandOptions): string[] {
    type Lookup = (spec: string, endings: string[], recursive?: boolean) => string[] | string | undefined;
    const part = this.part<Lookup | { lookupFiles: Lookup }>('lookup-files');
    const lookup = typeof part === 'function' ? part : part.lookupFiles;
    try {
      return [lookup(spec, extension, recursive) ?? []].flat();
    } catch (error) {
      if ((error as { code?: unknown }).code === 'ERR_MOCHA_NO_FILES_MATCH_PATTERN') return [];
      throw error;
    }
  }

  /** Makes this process Mocha's command. It goes on after the call, and sets the exit code. */
  start(args: string[], options: CommandOptions): void {
    process.argv = [process.execPath, this.bin, ...args];
    this.part<{ main(args: string[], options: CommandOptions): unknown }>('cli').main([], options);
  }

  /** Takes out of the options the flags that are for Node, and that Mocha would start a second process with. */
  takeNodeFlags(options: CommandOptions): string[] {
    // Private: which flags are Node's is a rule of Mocha's own, and it differs between versions.
    const rules =
      this.part<Record<'isNodeFlag' | 'impliesNoTimeouts', (name: string) => boolean>>('node-flags');
    const flags = [...(options['node-option'] ?? [])];
    delete options['node-option'];
    for (const name of Object.keys(options).filter((each) => rules.isNodeFlag(each))) {
      const flag = name.replace(/^v8-/, '');
      const values = [options[name]].flat().filter((value) => value !== false);
      flags.push(...values.map((value) => (value === true ? flag : `${flag}=${String(value)}`)));
      delete options[name];
    }
    if (flags.some((flag) => rules.impliesNoTimeouts(flag.replace(/=.*/, '')))) options.timeout = 0;
    return flags.map((flag) => `--${flag}`);
  }

  /** Whether a path fits a glob of one of Mocha's flags. */
  matches(path: string, pattern: string, dot = true): boolean {
    // Private: the globs are Mocha's, so they are read by the library that it depends on.
    const { Minimatch } = this.load('minimatch') as {
      Minimatch: new (pattern: string, options: object) => Glob;
    };
    const key = `${dot} ${pattern}`;
    const glob = this.globs.get(key) ?? new Minimatch(pattern, { dot, windowsPathsNoEscape: true });
    this.globs.set(key, glob);
    return glob.match(path);
  }

  /** Whether Mocha would leave out a file that is listed under this name. */
  ignores(file: string, { ignore = [] }: Pick<CommandOptions, 'ignore'>): boolean {
    return ignore.some((pattern) => this.matches(file, pattern, false));
  }

  private fileOf(name: string): string | undefined {
    const stem = join(dirname(this.bin), '../lib/cli', name);
    return ['.js', '.cjs'].map((ending) => stem + ending).find((each) => existsSync(each));
  }

  private part<Part>(name: string): Part {
    const file = this.fileOf(name);
    if (!file) {
      throw codedError('UNSUPPORTED_MOCHA', `This Mocha has no lib/cli/${name}. Use Mocha 10, 11 or 12.`);
    }
    return this.load(file) as Part;
  }
}

/** Mocha's error names the file, and then quotes the first character that is no JSON. */
const UNREADABLE_CHARACTER = /Unable to (?:read\/)?parse (.+?): \w*Error.*?([\ufeff\ufffd])/;

/**
 * Mocha reads JSON only as UTF-8 with no byte-order mark. Its error quotes the mark, which a terminal does not show.
 *
 * @param said what Mocha threw or printed
 * @returns one line that names the cause, if that is the cause
 */
function explainByteOrderMark(said: string): string | undefined {
  const [, file, character] = UNREADABLE_CHARACTER.exec(said) ?? [];
  if (!file) return undefined;
  const cause =
    character === '\ufeff' ? 'starts with a byte-order mark' : 'is in an encoding other than UTF-8';
  return `${relative('', file)} ${cause}, which Mocha cannot read. Save it as UTF-8 without a BOM.`;
}
