// The browser's side of steps/user-files.ts. A file is a URL, and its text comes from the page's own server.
import { AnyMap, originalPositionFor, sourceContentFor, type TraceMap } from '@jridgewell/trace-mapping';
import type * as NodeSide from '../../../steps/user-files';
import { positionIn } from './own-code';
import { page } from './page';

export { isOwnCode, PACKAGE_PLACE } from './own-code';

export const PLUMBING =
  /\(<anonymous>\)$|\(index \d+\)$|\[native code\]|\/mocha(\.min)?\.m?js\b|\/node_modules\/(mocha|@web\/test-runner[\w-]*)\//;

/** A frame as Firefox and Safari write it. Their stacks have frames only, and no message. */
const BARE_FRAME = /^(.*?)@([a-z]+:\S.*:\d+:\d+|debugger eval code.*|\[native code\])$/;
const hasBareStacks = !new Error().stack?.startsWith('Error');

export const stackText: typeof NodeSide.stackText = (error) => {
  const { stack, name = 'Error', message } = error as Partial<Error>;
  if (typeof stack !== 'string') return '';
  if (!hasBareStacks || !BARE_FRAME.test(stack.split('\n', 1)[0]!)) return stack;
  const lines = stack
    .trimEnd()
    .split('\n')
    .map((line) =>
      line.replace(BARE_FRAME, (_, fn: string, place: string) => `    at ${fn ? `${fn} (${place})` : place}`),
    );
  return [message ? `${name}: ${message}` : name, ...lines].join('\n');
};

/** By URL, the text of each file that has been asked for. Undefined for one that cannot be had. */
const served = new Map<string, string | undefined>();
/** By URL, the text that a source map holds for a file as it was before it was compiled. */
const originals = new Map<string, string>();
const maps = new Map<string, TraceMap | undefined>();

/** The line is that of the user's own source, if the script has a source map. */
export const placeInFrame: typeof NodeSide.placeInFrame = (frame) => {
  const position = positionIn(frame);
  if (!position) return undefined;
  const { url, line, column } = position;
  const map = sourceMapOf(url);
  const original = map && originalPositionFor(map, { line, column: Math.max(column - 1, 0) });
  if (!map || !original?.source) return { file: url, line };
  // A server that compiles a file as it sends it names the source by its path on the disk.
  const file =
    baseNameOf(original.source) === baseNameOf(url) && map.sources.length === 1 ? url : original.source;
  const text = sourceContentFor(map, original.source);
  if (text !== null) originals.set(file, text);
  return { file, line: original.line };
};

export const canonicalPath: typeof NodeSide.canonicalPath = (path) => path;

/** A file of the page's own server is shown by its path, without the query that test runners add. */
export const showPath: typeof NodeSide.showPath = (file) =>
  isOfThisServer(file) ? file.slice(file.indexOf('/', 'https://'.length) + 1).replace(/[?#].*/, '') : file;

/** A script does not change while its page is open. */
export const sourceVersion: typeof NodeSide.sourceVersion = () => 0;

export const sourceText: typeof NodeSide.sourceText = (file) => originals.get(file) ?? textAt(file) ?? '';

export const fileAt: typeof NodeSide.fileAt = () => {
  throw new Error('a browser cannot read files. Fetch it, and attach its text or bytes.');
};

function sourceMapOf(url: string): TraceMap | undefined {
  if (!maps.has(url)) maps.set(url, readSourceMap(url));
  return maps.get(url);
}

function readSourceMap(url: string): TraceMap | undefined {
  try {
    const named = [...(textAt(url) ?? '').matchAll(/^\/\/# sourceMappingURL=(\S+)/gm)].at(-1)?.[1];
    if (!named) return undefined;
    const address = new URL(named, url).href;
    const json = textAt(address);
    return json ? new AnyMap(json, address.startsWith('data:') ? url : address) : undefined;
  } catch {
    // With a broken map, the place in the script stands.
    return undefined;
  }
}

// Taken now, since tests fake it.
const { XMLHttpRequest } = page;

/** It waits for the answer, since a failure's message is made at once. Only failures and warnings come here. */
function textAt(url: string): string | undefined {
  if (served.has(url)) return served.get(url);
  served.set(url, undefined);
  if (!XMLHttpRequest || !(url.startsWith('data:') || isOfThisServer(url))) return undefined;
  try {
    const request = new XMLHttpRequest();
    request.open('GET', url, false);
    request.send();
    if (request.status === 200) served.set(url, request.responseText);
  } catch {
    // The page's policy may forbid the request.
  }
  return served.get(url);
}

function isOfThisServer(url: string): boolean {
  return url.startsWith('http') && url.startsWith(`${page.location?.origin}/`);
}

function baseNameOf(url: string): string | undefined {
  return url
    .replace(/[?#].*/, '')
    .split('/')
    .at(-1);
}
