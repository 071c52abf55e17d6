import { isAbsolute, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { workingDirectory } from './platform';
import { framesOf } from './stack';

export interface Location {
  /** Empty for a script that was given as text. */
  file: string;
  line: number;
  /** For a step of an outline, the line of its example. */
  row?: number | undefined;
}

/** A place in the user's files: a known location, or a captured stack that is read only when it is shown. */
export type Site = Location | { stack?: string };

/** The caller of `boundary`. V8 formats a stack on first read, so this costs only the capture of one frame. */
export function captureSite(boundary: (...args: never[]) => unknown): Site {
  const site = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 1;
  Error.captureStackTrace(site, boundary);
  Error.stackTraceLimit = limit;
  return site;
}

/** The nearest line of the user's on the stack, for where Mocha or a wrapper stands between. It costs more. */
export function captureUserSite(): Site {
  const site = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 20;
  Error.captureStackTrace(site);
  Error.stackTraceLimit = limit;
  return site;
}

/** A function's name, such as a step's, and a path may both hold brackets; the path is the absolute one. */
const PLACE_IN_FRAME =
  /(?:\(|at (?:async )?)((?:file:\/\/|\/|[A-Z]:\\|\\\\)(?:(?! \((?:file:)?\/).)*):(\d+):\d+\)?$/i;

export function locate(site: Site): Location | undefined {
  if ('file' in site) return site;
  for (const frame of framesOf(site)) {
    const [, file, line] = PLACE_IN_FRAME.exec(frame) ?? [];
    if (file) return { file: toPath(file), line: Number(line) };
  }
  return undefined;
}

function toPath(file: string): string {
  return file.startsWith('file:') ? fileURLToPath(file) : file;
}

/** A path as the user would type it: from the working directory if it lies inside, with forward slashes. */
export function showPath(file: string): string {
  if (!isAbsolute(file)) return file;
  const path = relative(workingDirectory(), file);
  return path.startsWith(`..${sep}`) || isAbsolute(path) ? file : path.replaceAll(sep, '/');
}

export function showSite(site: Site | undefined): string {
  const location = site && locate(site);
  if (!location) return 'an unknown place';
  const { file, line, row } = location;
  return `${file ? `${showPath(file)}:` : 'line '}${line}${row ? ` (example on line ${row})` : ''}`;
}
