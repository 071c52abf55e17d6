// We recognise a call by its name. This finds where a file uses one of our names for something else, or calls one of
// our functions by another name.
import type { Token } from '../../../steps/scanner';

export interface Bindings {
  /** Names such as `step` that the file may declare itself, or import from elsewhere. Scopes are not told apart. */
  foreign: Set<string>;
  /** Other names for our functions, as in `import { step as run }`. */
  aliases: string[];
  /** Whether one of our functions may be handed on, and so be called by any name. */
  handsOn: boolean;
}

const OUR_NAME = /^(?:given|when|and|but|thus|step|runScript)$/;
const OUR_MODULE = /^(?:fredastaire|@cucumber\/cucumber)(?:\/|$)/;

export function readBindings(tokens: Token[]): Bindings {
  const raw = (at: number): string => tokens[at]?.raw ?? '';
  const bindings: Bindings = { foreign: new Set(), aliases: [], handsOn: false };
  for (const [at, { raw: name }] of tokens.entries()) {
    if (!OUR_NAME.test(name)) continue;
    const [before, after] = [raw(at - 1), raw(at + 1)];
    const isDeclared = before === 'function' || before === '*';
    if (after === '(' && !isDeclared) continue;
    const isListed = /^[{,]$/.test(before);
    const isRenamed = isListed && /^(?:as|:)$/.test(after);
    if (isListed && isInOurImport(tokens, at)) {
      if (isRenamed) bindings.aliases.push(raw(at + 2));
      bindings.handsOn ||= isRenamed;
      continue;
    }
    const isKey = before === '{' && isRenamed;
    if (!isDot(before) && !isKey) bindings.foreign.add(name);
    if (isDeclared) continue;
    bindings.handsOn = true;
    // As in `run = step`, `run: fredastaire.step` and `{ step: run } = fredastaire`.
    const start = isDot(before) ? at - 2 : at;
    if (/^[=:]$/.test(raw(start - 1))) bindings.aliases.push(raw(start - 2));
    if (isRenamed) bindings.aliases.push(raw(at + 2));
  }
  return bindings;
}

export function isDot(raw: string): boolean {
  return raw === '.' || raw === '?.';
}

/** Whether a token stands in the braces of `import { … } from` or `{ … } = require(…)`, for one of our modules. */
function isInOurImport(tokens: Token[], from: number): boolean {
  let at = from;
  while (tokens[at] && /^[\w$,:]+$/.test(tokens[at]!.raw)) at++;
  const rest = tokens.slice(at, at + 6);
  const head = rest.map(({ raw, text }) => (text === undefined ? raw : '"')).join(' ');
  const name = rest.find(({ text }) => text !== undefined)?.text ?? '';
  return /^\} (?:from|= (?:require|await import) \() "/.test(head) && OUR_MODULE.test(name);
}
