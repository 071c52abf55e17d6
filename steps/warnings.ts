import { shared } from './shared';
import { locate, showPath, type Site } from './site';

/** What follows `WARN_FREDASTAIRE_` in a warning's code. docs/errors.md gives each one's cause and fix. */
export type WarningKind =
  | 'ASYNC_DESCRIBE'
  | 'EMPTY_FEATURE'
  | 'EMPTY_OUTLINE'
  | 'EMPTY_SCRIPT'
  | 'FALSY_RESULT'
  | 'INVALID_TAG'
  | 'NO_TESTS'
  | 'OPEN_ROW'
  | 'READ_AS_DESCRIPTION'
  | 'REPLACED_FUNCTION'
  | 'REPLACED_STEP'
  | 'STALE_MODULE'
  | 'STATUS_RESULT'
  | 'UNHANDLED_REJECTION'
  | 'UNKNOWN_PLACEHOLDER'
  | 'UNSAFE_INTEGER'
  | 'UNUSED_FUNCTION';

/** Something that passes, and probably should not. It is plain data, since it may come from a worker. */
export interface Warning {
  code: string;
  /** What is wrong, and then the fix. */
  message: string;
  /** As the user would type it. Empty where the place is not known. */
  file: string;
  line: number;
}

/** By code and place, the warnings that nobody has taken yet. */
const waiting = shared('warnings', () => new Map<string, Warning>());

/** Keeps a warning for the end of the run. A place gets one of each kind. */
export function warn(kind: WarningKind, site: Site | undefined, message: string): void {
  const location = site && locate(site);
  const file = showPath(location?.file ?? '');
  addWarning({ code: `WARN_FREDASTAIRE_${kind}`, message, file, line: location?.line ?? 0 });
}

export function addWarning(warning: Warning): void {
  const { code, message, file, line } = warning;
  const key = `${code} ${line ? `${file}:${line}` : message}`;
  if (!waiting.has(key)) waiting.set(key, warning);
}

/** The warnings so far, in the order of their places. Whoever takes them must show them. */
export function takeWarnings(): Warning[] {
  const warnings = [...waiting.values()];
  waiting.clear();
  return warnings.sort((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1));
}

export function showWarning({ code, message, file, line }: Warning): string {
  const place = file && line ? `${file}:${line}` : file || (line ? `line ${line}` : '');
  return `Warning: ${place && `${place}: `}${message} [${code}]`;
}
