import { framesOf } from './stack';
import { canonicalPath, placeInFrame, showPath } from './user-files';

export { canonicalPath, showPath };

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

/**
 * The nearest line of the user's code on the stack, for a call that comes through Mocha or a wrapper. It costs more
 * than `captureSite`.
 */
export function captureUserSite(): Site {
  const site = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 20;
  Error.captureStackTrace(site);
  Error.stackTraceLimit = limit;
  return site;
}

/** The file of a captured stack has its canonical path. */
export function locate(site: Site): Location | undefined {
  const location = locateAsLoaded(site);
  if (location && location !== site) location.file = canonicalPath(location.file);
  return location;
}

/** The file is spelt as Node has loaded it, and so is the name of a module. */
export function locateAsLoaded(site: Site): Location | undefined {
  if ('file' in site) return site;
  for (const frame of framesOf(site)) {
    const place = placeInFrame(frame);
    if (place) return place;
  }
  return undefined;
}

export function showSite(site: Site | undefined): string {
  const location = site && locate(site);
  if (!location) return 'an unknown place';
  const { file, line, row } = location;
  if (line === 0) return showPath(file);
  return `${file ? `${showPath(file)}:` : 'line '}${line}${row ? ` (example on line ${row})` : ''}`;
}
