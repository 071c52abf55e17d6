// What the words before `cucumber-js` in a script do to its process. Only what can affect loading is taken over, so a
// debugger, a profiler or a tool for coverage is left out.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { assignmentsIn, type Shell, type Variables } from './shell';

/** How to start Node. */
export interface Launch extends Shell {
  nodeFlags: string[];
}

/** The programs that are Node with a loader, and the flags with which Node is the same. */
const NODES = new Map([
  ['node', []],
  ['tsx', ['--import=tsx']],
  ['ts-node', ['--require=ts-node/register']],
  ['ts-node-transpile-only', ['--require=ts-node/register/transpile-only']],
  ['ts-node-esm', ['--loader=ts-node/esm']],
  ['babel-node', ['--require=@babel/register']],
]);
/** The flags of those programs for which the loader has a variable. */
const VARIABLES = new Map([
  ['--tsconfig', 'TSX_TSCONFIG_PATH'],
  ['--project', 'TS_NODE_PROJECT'],
  ['-P', 'TS_NODE_PROJECT'],
]);
const FLAG_WITH_VALUE =
  /^(?:-[rC]|--(?:require|import|(?:experimental-)?loader|conditions|env-file(?:-if-exists)?))$/;
const SWITCH = /^--(?:(?:no-)?(?:experimental-|strip-types)|preserve-symlinks|enable-source-maps)/;
const DEBUGGER = /(?<!\S)--inspect\S*/g;

/** @param words those of the command, up to the program that it runs in the end */
export function launchOf(words: string[], { folder, variables: exported }: Shell): Launch {
  const variables = { ...exported, ...assignmentsIn(words) };
  const at = words.findIndex((word) => NODES.has(programOf(word)));
  const loader = at < 0 ? undefined : loaderOf(programOf(words[at]!), words.slice(at + 1));
  if (variables.NODE_OPTIONS) variables.NODE_OPTIONS = variables.NODE_OPTIONS.replace(DEBUGGER, '');
  const files = environmentFiles(words).filter((file) => existsSync(resolve(folder, file)));
  return {
    folder,
    variables: { ...variables, ...loader?.variables },
    nodeFlags: [...files.map((file) => `--env-file=${file}`), ...(loader?.nodeFlags ?? [])],
  };
}

/** `node_modules/.bin/tsx.cmd` and `tsx@4` are both `tsx`. */
export function programOf(word: string): string {
  return word.replace(/^.*[\\/]|\.(?:cmd|exe)$|(?<=\w)@[^\\/]*$/g, '');
}

function loaderOf(program: string, args: string[]): Omit<Launch, 'folder'> {
  const nodeFlags = [...NODES.get(program)!];
  const variables: Variables = {};
  for (const [at, word] of args.entries()) {
    const [flag = '', value = args[at + 1] ?? ''] = word.split(/=(.*)/s);
    if (FLAG_WITH_VALUE.test(flag)) nodeFlags.push(flag, value);
    else if (SWITCH.test(flag)) nodeFlags.push(word);
    else if (VARIABLES.has(flag)) variables[VARIABLES.get(flag)!] = value;
    else if (/^(?:-T|--transpile-?only)$/i.test(flag)) variables.TS_NODE_TRANSPILE_ONLY = 'true';
    else if (flag === '--esm') nodeFlags.push(...NODES.get('ts-node-esm')!);
  }
  return { nodeFlags, variables };
}

/** Those of dotenv-cli, dotenvx and env-cmd. They let the first file win, and Node the last. */
function environmentFiles(words: string[]): string[] {
  const at = words.findIndex((word) => /^(?:dotenvx?|env-cmd)$/.test(programOf(word)));
  if (at < 0) return [];
  const files = words.filter((_, index) => index > at && /^(?:-[ef]|--file)$/.test(words[index - 1]!));
  return files.length > 0 ? files.reverse() : ['.env'];
}
