// What is printed when a run ends: warnings, and the mistakes that concern no test.
import { isAllowed, type Mistake, type WarningKind } from './mistakes';
import { shared } from './shared';
import { locate, showPath, type Site } from './site';

/** A warning, or a mistake that fails the run. It is plain data, since it may come from a worker. */
export interface Warning {
  /** That of a mistake starts with `ERR_`. */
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
  if (!isAllowed(kind)) addWarning({ code: `WARN_FREDASTAIRE_${kind}`, message, ...placeOf(site) });
}

/** Keeps a mistake for the end of the run, which it fails. `check` and the editor get all mistakes this way. */
export function reportMistake({ kind, site, message }: Mistake): void {
  if (!isAllowed(kind)) addWarning({ code: `ERR_FREDASTAIRE_${kind}`, message, ...placeOf(site) });
}

export function isMistake({ code }: Pick<Warning, 'code'>): boolean {
  return code.startsWith('ERR_');
}

export function addWarning(warning: Warning): void {
  const { code, message, file, line } = warning;
  const key = `${code} ${line ? `${file}:${line}` : message}`;
  if (!waiting.has(key)) waiting.set(key, warning);
}

/** The warnings and mistakes so far, in the order of their places. Whoever takes them must show them. */
export function takeWarnings(): Warning[] {
  const warnings = [...waiting.values()];
  waiting.clear();
  return warnings.sort((a, b) => (a.file === b.file ? a.line - b.line : a.file < b.file ? -1 : 1));
}

/** Takes the mistakes so far, each as a line of text, and leaves the warnings. */
export function takeMistakes(): string[] {
  const all = takeWarnings();
  all.filter((each) => !isMistake(each)).forEach(addWarning);
  return all.filter(isMistake).map(showWithPlace);
}

export function showWarning(warning: Warning): string {
  return `${isMistake(warning) ? 'Error' : 'Warning'}: ${showWithPlace(warning)}`;
}

function showWithPlace({ code, message, file, line }: Warning): string {
  const place = file && line ? `${file}:${line}` : file || (line ? `line ${line}` : '');
  return `${place && `${place}: `}${message} [${code}]`;
}

function placeOf(site: Site | undefined): Pick<Warning, 'file' | 'line'> {
  const location = site && locate(site);
  return { file: showPath(location?.file ?? ''), line: location?.line ?? 0 };
}
