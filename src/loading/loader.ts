// How `test`, `check`, `steps` and the language server load a project. Each finds the project's Mocha, reads its options,
// finds the specs, puts Node's flags and a TypeScript loader into effect, and then becomes Mocha's own command.
import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { findStepFiles } from '../declare/step-files';
import { MochaCommand, type CommandOptions } from '../mocha/command-line';
import { CommandError } from './command-error';
import { builtFile, findPackage, isTypeScript } from './modules';
import { findConfigured, findNamed, type NamedSpec } from './specs';

const MOCHA_ENDINGS = 'js,cjs,mjs';
const LOADER_FLAG = /^--(import|require|(experimental-)?(loader|strip-types|transform-types))\b/;

export function findMochaCommand(): MochaCommand {
  const bin = findPackage('mocha/bin/mocha.js');
  if (!bin) throw new CommandError('Mocha is not installed. Run: npm install --save-dev mocha', 1);
  return new MochaCommand(bin);
}

export interface Specs {
  /** The files that the command line names. */
  named: NamedSpec[];
  /** The files of Mocha's configuration, or else of the folder `test`. A pattern with no match stays as it is. Each read searches. */
  readonly configured: string[];
  /** Whether neither the command line nor the configuration names a spec. */
  isDefault: boolean;
}

/** Call `applyNodeFlags` and `findSpecs`, and then `start`. */
export class Loader {
  /** A command may change them before `start`. */
  readonly options: CommandOptions;
  private nodeFlags: string[] = [];

  /** @param args the arguments for Mocha */
  constructor(
    readonly mocha: MochaCommand,
    readonly args: string[],
  ) {
    this.options = mocha.loadOptions(args);
  }

  /** Resolves to those of Node's flags in the options that are not in effect. Only a restart can apply them. */
  async applyNodeFlags(): Promise<string[]> {
    this.nodeFlags = this.mocha.takeNodeFlags(this.options);
    const bare = this.nodeFlags.find((flag) => /^--(import|(experimental-)?loader)$/.test(flag));
    if (bare) {
      throw new CommandError(
        `Node's ${bare} needs its value attached: ${bare}=NAME. For step files, use --steps.`,
        2,
      );
    }
    const missing = this.nodeFlags.filter((flag) => !process.execArgv.includes(flag));
    // The most common flag needs no second process.
    const tsx = missing.join() === '--import=tsx' && findPackage('tsx');
    if (!tsx) return missing;
    await import(pathToFileURL(tsx).href);
    // Mocha's workers, and whatever a test forks, start with these.
    process.execArgv.push(...missing);
    return [];
  }

  /** @param typed the specs that count as named on the command line. One of those with no match is an error. */
  findSpecs(typed = this.mocha.typedSpecs(this.args, this.options)): Specs {
    const { mocha, options } = this;
    addEndings(options);
    const isDefault = options._.length === 0;
    const others = isDefault ? ['test'] : options._.map(String).filter((spec) => !typed.includes(spec));
    return {
      named: findNamed(mocha, options, typed),
      get configured() {
        return findConfigured(mocha, options, others);
      },
      isDefault,
    };
  }

  /**
   * Makes this process Mocha's command. It goes on after the call, and sets the exit code.
   *
   * @param ui the path of the interface, which loads the step files
   */
  start(specs: string[], ui: string | undefined): void {
    Object.assign(this.options, { _: specs, ui });
    if (!this.nodeFlags.some((flag) => LOADER_FLAG.test(flag))) addTypeScriptLoader(this.options);
    this.mocha.start(this.args, this.options);
  }
}

/** Has Mocha find features in folders, and TypeScript too unless the project has chosen its own endings. */
export function addEndings(options: CommandOptions): void {
  if (options.extension.join() === MOCHA_ENDINGS) {
    options.extension = [...options.extension, 'ts', 'cts', 'mts'];
    options.ignore = [...(options.ignore ?? []), '**/*.d.{ts,cts,mts}'];
  }
  options.extension = [...options.extension, 'feature', 'feature.md'];
}

/** Puts our loader before the first TypeScript that Mocha will load. It does nothing if the project's has come first. */
function addTypeScriptLoader(options: CommandOptions): void {
  const required = options.require ?? [];
  const first = required.findIndex((name) => isTypeScript(name) || existsSync(`${name}.ts`));
  if (first < 0 && ![...options._, ...(options.file ?? []), ...findStepFiles()].some(isTypeScript)) return;
  const loader = builtFile('loading/typescript-loader.mjs');
  options.require = required.toSpliced(first < 0 ? required.length : first, 0, loader);
}
