// How a package runs cucumber-js, going by the text of its scripts. No script is run.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { launchOf, programOf, type Launch } from './launchers';
import { assignmentsIn, commandsIn, type Shell } from './shell';

export interface CucumberScript extends Launch {
  /** Those that follow `cucumber-js` or `fredastaire cucumber`. */
  args: string[];
}

type Scripts = Map<string, string>;

const CUCUMBER_FILE =
  /(?:cucumber[\\/]bin|\.bin)[\\/]cucumber(?:-js)?(?:\.js)?$|^@cucumber\/cucumber(?:@.*)?$/;
const OUR_FILE = /fredastaire[\\/]dist[\\/]src[\\/]cli[\\/]main\.js$/;
const PACKAGE_MANAGER = /^(?:npm|pnpm|yarn|bun)$/;
/** Such a command may name cucumber-js, and does not run it. */
const ONLY_NAMES = /^(?:echo|printf|(?:npm|pnpm|yarn|bun) (?:add|i|install|ls|up|update|upgrade|why))(?: |$)/;

/** The first command that runs cucumber-js: in the script `test`, or else in the others, in their order. */
export function findCucumberScript(folder: string): CucumberScript | undefined {
  const scripts = scriptsOf(folder);
  for (const name of new Set(['test', ...scripts.keys()])) {
    const found = inScript(name, [], scripts, { folder, variables: {} });
    // A script that goes into another package says nothing about this one.
    if (found && (found.folder === folder || !existsSync(join(found.folder, 'package.json')))) return found;
  }
  return undefined;
}

function scriptsOf(folder: string): Scripts {
  try {
    const text = readFileSync(join(folder, 'package.json'), 'utf8');
    const { scripts } = JSON.parse(text.trimStart()) as { scripts?: object };
    return new Map(Object.entries(scripts ?? {}).map(([name, script]) => [name, String(script)]));
  } catch {
    // Loading the package says what is wrong with the file.
    return new Map();
  }
}

/** @param more the arguments that the caller of the script adds */
function inScript(name: string, more: string[], scripts: Scripts, shell: Shell): CucumberScript | undefined {
  // Scripts may call each other in a circle.
  const others = new Map([...scripts].filter(([each]) => each !== name));
  const found = inCommands(scripts.get(name) ?? '', others, shell);
  return found && { ...found, args: [...found.args, ...more] };
}

function inCommands(
  text: string,
  scripts: Scripts,
  { folder, variables }: Shell,
): CucumberScript | undefined {
  for (const words of commandsIn(text, (name) => variables[name] ?? process.env[name])) {
    const [first, ...rest] = words;
    if (first === 'cd') folder = resolve(folder, rest[0] ?? '');
    else if (first === 'export') variables = { ...variables, ...assignmentsIn(rest) };
    // For cmd.exe, the value is all the rest of the command.
    else if (first?.toLowerCase() === 'set') variables = { ...variables, ...assignmentsIn([rest.join(' ')]) };
    else if (!ONLY_NAMES.test(words.join(' '))) {
      const found = inCommand(words, scripts, { folder, variables });
      if (found) return found;
    }
  }
  return undefined;
}

/** Any words may come before the program, so a wrapper such as `cross-env`, `npx` or `xvfb-run` needs no rule. */
function inCommand(words: string[], scripts: Scripts, shell: Shell): CucumberScript | undefined {
  for (const [at, word] of words.entries()) {
    const launch = launchOf(words.slice(0, at), shell);
    const found = fromWord(word, words.slice(at + 1), scripts, launch);
    if (found) return { ...found, nodeFlags: [...launch.nodeFlags, ...found.nodeFlags] };
  }
  return undefined;
}

function fromWord(word: string, args: string[], scripts: Scripts, shell: Shell): CucumberScript | undefined {
  if (/^\w+=/.test(word)) return undefined;
  // A command in quotes, as for `sh -c` or `concurrently`.
  if (/\s/.test(word)) return inCommands(word, scripts, shell);
  const program = programOf(word);
  if (PACKAGE_MANAGER.test(program)) {
    const at = args.findIndex((arg) => !/^(?:-|run$|run-script$)/.test(arg));
    return inScript(args[at] ?? '', args.slice(at + 1), scripts, shell);
  }
  const isOurs = (program === 'fredastaire' || OUR_FILE.test(word)) && args[0] === 'cucumber';
  if (isOurs) return { ...shell, nodeFlags: [], args: args.slice(1) };
  const isTheirs = program === 'cucumber-js' || CUCUMBER_FILE.test(word);
  // In `npx --package @cucumber/cucumber cucumber-js`, the later word is the program.
  return isTheirs && !args.includes('cucumber-js') ? { ...shell, nodeFlags: [], args } : undefined;
}
