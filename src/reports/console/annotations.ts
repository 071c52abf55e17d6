// On GitHub Actions, each failure is shown beside the line that it belongs to.
import { realpathSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import { fieldOf, messageOf } from '../../../steps/errors';
import { workingDirectory } from '../../../steps/platform';
import { captureUserSite, canonicalPath, locate, type Location } from '../../../steps/site';
import { framesOf } from '../../../steps/stack';
import { noteOf, setSite, type Runnable } from '../../mocha/runnable';
import { linksOf } from './links';
import { titlePathOf } from './result-lines';
import { errorCommand, guardLines } from './workflow-commands';

type Base = typeof Mocha.reporters.Base;

/** GitHub shows no more for one step of a job. */
const MOST_ANNOTATIONS = 10;

// An error's text is all that comes from every kind of worker, so the places are read from there.
const USED_AT = /^ {6}used at (.+):(\d+)(?: \(example on line \d+\))?$/;
const FRAME = /^\s+at (?:.*? \(|async )?(.+):(\d+):\d+\)?$/;
/** The errors of a step that never ran, or never ended, have its place in the first line of their message. */
const NAMES_STEP = /^ERR_FREDASTAIRE_(UNDEFINED_STEP|AMBIGUOUS_STEP|WORKER_DIED)$/;
const NAMED_AT = /^.*step ".*" (?:at |\()(.+?):(\d+)/;

/** The root of the repository, or the working directory if GitHub names none. */
export function gitHubWorkspace(): string {
  const workspace = resolve(workingDirectory(), process.env.GITHUB_WORKSPACE ?? '');
  try {
    // The paths of loaded files have their links resolved.
    return realpathSync.native(workspace);
  } catch {
    return workspace;
  }
}

/** Keeps the site of each test and hook, for a failure that names no line, such as a timeout. */
export function keepSites(suite: Mocha.Suite): void {
  for (const event of ['test', 'beforeAll', 'beforeEach', 'afterEach', 'afterAll']) {
    suite.on(event, (declared: Runnable) => setSite(declared, captureUserSite()));
  }
  suite.on('suite', keepSites);
}

/** Follows a run. The function that it returns prints the annotations, and must be called when the run has ended. */
export function annotateFailures(Base: Base, runner: Mocha.Runner, workspace: string): () => void {
  const endGuard = guardLines(Base);
  const lines: string[] = [];
  let more = 0;
  // An attempt that is tried again has the event `retry` instead.
  runner.on('fail', (failed: Runnable, error: Error) => {
    if (lines.length < MOST_ANNOTATIONS) lines.push(annotationOf(failed, error, workspace));
    else more++;
  });
  return () => {
    endGuard();
    if (more > 0) {
      const subject = more === 1 ? '1 more failure has' : `${more} more failures have`;
      lines.push(`  ${subject} no annotation, since GitHub shows only ${MOST_ANNOTATIONS}.`);
    }
    if (lines.length > 0) Base.consoleLog('%s', lines.join('\n'));
  };
}

/** Mocha's `github-actions` reporter finds no line for a step. On the runners that `applies` to, it gets our annotations. */
export function withOurAnnotations(
  Base: Base,
  GitHubReporter: Base,
  applies: (runner: Mocha.Runner) => boolean,
): Base {
  return class extends GitHubReporter {
    constructor(runner: Mocha.Runner, options?: Mocha.MochaOptions) {
      super(runner, options);
      if (!applies(runner)) return;
      // The listener that it adds last collects the failures for its own annotations.
      runner.off('fail', runner.listeners('fail').at(-1) as () => void);
      runner.once(
        'end',
        annotateFailures(Base, runner, linksOf(runner.suite).workspace ?? gitHubWorkspace()),
      );
    }
  };
}

function annotationOf(failed: Runnable, error: Error, workspace: string): string {
  const step = noteOf(failed)?.steps.find(({ outcome }) => outcome === 'failed')?.text;
  const message = messageOf(error).trim() || String(fieldOf(error, 'name'));
  const places = placesOf(failed, error).map(({ file, line }) => ({
    file: relative(workspace, canonicalPath(file)),
    line,
  }));
  const place = places.find(({ file }) => !isAbsolute(file) && !/^\.\.[\\/]|node_modules[\\/]/.test(file));
  return errorCommand({
    file: place?.file.replaceAll(sep, '/'),
    line: place?.line,
    title: titlePathOf(failed),
    message: step ? `${step}\n${message}` : message,
  });
}

/** The places that a failure could be shown at, the best first. */
function placesOf(failed: Runnable, error: Error): Location[] {
  const message = messageOf(error);
  const stack = String(fieldOf(error, 'stack')).replace(message, '');
  const declared = noteOf(failed)?.place;
  const spec = failed.file ?? declared?.file;
  const isInSpec = ({ file }: Location): boolean => canonicalPath(file) === canonicalPath(spec ?? '');
  // The chain of steps ends with the one that the feature or spec uses.
  const uses = stack
    .split('\n')
    .flatMap((line) => placeIn(line, USED_AT) ?? [])
    .reverse();
  const named = NAMES_STEP.test(String(fieldOf(error, 'code'))) ? placeIn(message, NAMED_AT) : undefined;
  // Mocha shortens some paths, which `locate` then does not find.
  const frames = framesOf({ stack }).flatMap(
    (frame) => locate({ stack: `\n${frame}` }) ?? placeIn(frame, FRAME) ?? [],
  );
  return [
    ...uses.filter(isInSpec),
    ...uses,
    named,
    ...frames.filter(isInSpec),
    declared,
    ...frames,
    spec ? { file: spec, line: 0 } : undefined,
  ].filter((place) => place !== undefined);
}

function placeIn(text: string, pattern: RegExp): Location | undefined {
  const [, file, line] = pattern.exec(text) ?? [];
  return file ? { file: resolve(workingDirectory(), file), line: Number(line) } : undefined;
}
