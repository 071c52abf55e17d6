// A command line, split into flags and specs by Mocha's own lists. Mocha's parser drops what it cannot use, and it
// cannot say which values were typed and which came from its configuration.

/** What the installed Mocha knows of its flags. */
export interface FlagRules {
  /** The names of its flags, by the type of their value. */
  types: Record<'array' | 'boolean' | 'number' | 'string', string[]>;
  aliases: Record<string, string[]>;
  isNodeFlag(name: string): boolean;
  /** True from Mocha 12 on. Then `-bw` is `-b -w`, `-t50` is `-t 50`, and an unknown flag takes a value only by `=`. */
  usesNodesParser: boolean;
}

export interface Flag {
  /** As it was typed, without its value: `-t`. */
  typed: string;
  /** Mocha's own name for it: `timeout`. Undefined for a flag that Mocha does not know. */
  name: string | undefined;
  kind: 'switch' | 'takes a value' | 'for Node' | 'unknown';
  /** What follows `=`, or else the next argument if the flag takes a value. */
  value: string | undefined;
  /** The next argument, if that is no flag and Mocha does not take it for this flag's value. */
  next: string | undefined;
}

export interface Arguments {
  flags: Flag[];
  /** All that is neither a flag nor the value of a known flag. */
  words: string[];
}

export function splitArguments(args: string[], rules: FlagRules): Arguments {
  const found: Arguments = { flags: [], words: [] };
  const rest = args.flatMap((arg) => splitGroup(arg, rules));
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    if (!isFlag(arg)) {
      found.words.push(arg);
      continue;
    }
    const [, typed = '', attached] = /^([^=]*)(?:=(.*))?$/s.exec(arg) ?? [];
    const { name, kind } = identify(typed, rules);
    const next = attached === undefined && rest[0] !== undefined && !isFlag(rest[0]) ? rest[0] : undefined;
    if (kind === 'takes a value' && next !== undefined) {
      found.flags.push({ typed, name, kind, value: rest.shift(), next: undefined });
    } else {
      found.flags.push({ typed, name, kind, value: attached, next });
    }
  }
  return found;
}

function isFlag(arg: string): boolean {
  return /^--?[^\d.]/.test(arg);
}

function identify(typed: string, rules: FlagRules): Pick<Flag, 'name' | 'kind'> {
  const { types, aliases } = rules;
  const bare = typed.replace(/^--?/, '');
  const fullName = (word: string): string | undefined =>
    Object.values(types).some((names) => names.includes(word))
      ? word
      : Object.keys(aliases).find((each) => aliases[each]?.includes(word));
  const name = fullName(bare);
  if (name) return { name, kind: types.boolean.includes(name) ? 'switch' : 'takes a value' };
  // Mocha also acts on `--no-bail`, and on `--checkLeaks`, which is the name in its configuration.
  const other = fullName(bare.replace(/^no-/, '')) ?? fullName(bare.replace(/(?<=[a-z])[A-Z]/g, toKebab));
  if (other) return { name: other, kind: 'switch' };
  return { name: undefined, kind: rules.isNodeFlag(bare) ? 'for Node' : 'unknown' };
}

function toKebab(capital: string): string {
  return `-${capital.toLowerCase()}`;
}

function splitGroup(arg: string, rules: FlagRules): string[] {
  const [, first, others] = (rules.usesNodesParser && /^(-[A-Za-z])([^=].*)$/s.exec(arg)) || [];
  if (!first || !others || identify(arg.replace(/=.*/s, ''), rules).kind !== 'unknown') return [arg];
  const { kind } = identify(first, rules);
  if (kind === 'takes a value') return [`${first}=${others}`];
  if (kind !== 'switch') return [arg];
  return [first, ...(/^\d/.test(others) ? [others] : splitGroup(`-${others}`, rules))];
}
