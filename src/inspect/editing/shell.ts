// The commands of a script in package.json, as data. Nothing is run.
import parse from 'shell-quote/parse';

export type Variables = Record<string, string | undefined>;

/** What the commands so far have set up for the next one. */
export interface Shell {
  folder: string;
  /** Those that the script has set. */
  variables: Variables;
}

const SUBSTITUTION = /\$\([^()]*\)|`[^`]*`/g;
const REDIRECTION = /[<>]/;

/**
 * The words of each command, with globs as they are written. A script that cannot be read has no commands.
 *
 * @param valueOf is asked again for each command, since the one before may have set a variable
 */
export function* commandsIn(
  script: string,
  valueOf: (name: string) => string | undefined,
): Generator<string[]> {
  const expand = (text: string): string => {
    const [, name = text, fallback = ''] = /^(\w+):?[-=](.*)/s.exec(text) ?? [];
    return valueOf(name) || fallback;
  };
  for (let at = 0, words; (words = split(script, expand)[at]); at++) yield words;
}

function split(script: string, expand: (text: string) => string): string[][] {
  const commands: string[][] = [[]];
  let isRedirected = false;
  for (const token of tokensOf(script, expand)) {
    const words = commands.at(-1)!;
    if (isRedirected) isRedirected = false;
    else if (typeof token === 'string') words.push(token);
    else if ('comment' in token) continue;
    else if (token.op === 'glob') words.push(token.pattern);
    else if (!REDIRECTION.test(token.op)) commands.push([]);
    else {
      isRedirected = true;
      // In `2>errors.txt`, the number belongs to the redirection.
      if (script.includes(`${words.at(-1)}${token.op}`) && /^\d$/.test(words.at(-1) ?? '')) words.pop();
    }
  }
  return commands;
}

function tokensOf(script: string, expand: (text: string) => string): parse.ParseEntry[] {
  // On Windows npm runs scripts with cmd.exe, where a backslash parts folders.
  const escape = process.platform === 'win32' ? '^' : '\\';
  try {
    return parse(script.replace(SUBSTITUTION, ''), expand, { escape });
  } catch {
    return [];
  }
}

/** The words such as `NAME=value`, as variables. */
export function assignmentsIn(words: string[]): Variables {
  const pairs = words.map((word) => /^([A-Za-z_]\w*)=(.*)$/s.exec(word)?.slice(1));
  return Object.fromEntries(pairs.filter((pair) => pair !== undefined)) as Variables;
}
