// The line of a definition. A stack has only the line of its `addSteps` call, so the line of its key is looked up in
// the file. That is done only when the place must be shown.
import type { Definition } from '../registry/store';
import { scan, type Token } from '../scanner';
import { locate, type Location } from '../site';
import { sourceText, sourceVersion } from '../user-files';

interface StepFile {
  /** The lines on which each word or string stands as the key of an object. */
  keys: Map<string, number[]>;
  /** The lines of its `addSteps(` calls. */
  additions: number[];
}

/** The line of a definition's key: within its `addSteps` call, or else the nearest above. Failing that, the call. */
export function locateDefinition({ name, matcher, site, foreign }: Definition): Location | undefined {
  const call = locate(site);
  if (!call || foreign || typeof matcher !== 'string') return call;
  const { keys, additions } = readStepFile(call.file);
  const lines = keys.get(name) ?? [];
  const next = additions.find((line) => line > call.line) ?? Infinity;
  const previous = additions.findLast((line) => line < call.line) ?? 0;
  const line =
    lines.find((each) => each >= call.line && each <= next) ??
    lines.findLast((each) => each < call.line && each > previous);
  return { file: call.file, line: line ?? call.line };
}

const cache = new Map<string, { modified: number; stepFile: StepFile }>();

function readStepFile(file: string): StepFile {
  try {
    const modified = sourceVersion(file);
    const known = cache.get(file);
    if (known?.modified === modified) return known.stepFile;
    const stepFile = findKeys(scan(sourceText(file), file));
    cache.set(file, { modified, stepFile });
    return stepFile;
  } catch {
    // Code from a bundle or from `eval` has no file to read, and a test may have mocked the disk.
    return findKeys([]);
  }
}

function findKeys(tokens: Token[]): StepFile {
  const { keys, additions }: StepFile = { keys: new Map(), additions: [] };
  const addKey = (key: string, line: number): unknown => keys.get(key)?.push(line) ?? keys.set(key, [line]);
  for (const [at, { raw, text, line }] of tokens.entries()) {
    if (raw === 'addSteps' && tokens[at + 1]?.raw === '(') {
      additions.push(line);
      // A name that is the call's own argument is on the call's line.
      const name = tokens[at + 2]?.text;
      if (name !== undefined) addKey(name, line);
    }
    if (isKey(tokens, at)) addKey(text ?? raw, line);
  }
  return { keys, additions };
}

/** Whether a word or a string stands as the key of an object: `a:`, `async a(`, `{ a }` or `['a']:`. */
export function isKey(tokens: Token[], at: number): boolean {
  const raw = (index: number): string => tokens[index]?.raw ?? '';
  const isString = tokens[at]?.text !== undefined;
  const reach = isString && raw(at - 1) === '[' && raw(at + 1) === ']' ? 2 : 1;
  return /^(?:[{,]|async)$/.test(raw(at - reach)) && (isString ? /^[:(]$/ : /^[:(,}]$/).test(raw(at + reach));
}
