// The ways in which tests use the project's modules with no import that shows it.
import { subscribe } from 'node:diagnostics_channel';
import { currentFrame } from '../../steps/running/context';
import { shared } from '../../steps/shared';
import { captureUserSite, locate } from '../../steps/site';
import { isCode, isProjectFile } from '../declare/imports';
import { beforeChildStarts } from '../run/child-starts';

const programs = shared('started programs', () => ({ isAny: false }));

/** These start a process or a thread to compile. */
const LOADERS = /[\\/]node_modules[\\/](esbuild|tsx|@swc)[\\/]/;

/** Call it before any of the project's files loads. */
export function notePrograms(): void {
  const note = (): void => {
    const caller = locate(captureUserSite())?.file;
    // We start workers ourselves, with no code of the user's on the stack.
    programs.isAny ||= caller === undefined ? currentFrame() !== undefined : !LOADERS.test(caller);
  };
  beforeChildStarts(note);
  subscribe('worker_threads', note);
}

/** A server, a browser or a thread may load any module. */
export function hasStartedProgram(): boolean {
  return programs.isAny;
}

/** Whether a package has loaded a module of the project, as one does that loads a folder of routes or models. */
export function hasPackageLoadedModule(): boolean {
  return Object.values(require.cache).some(
    (module) =>
      /[\\/]node_modules[\\/](?!(mocha|fredastaire)[\\/](?!node_modules))(?!\.pnpm)/.test(
        module?.filename ?? '',
      ) && module?.children.some(({ filename }) => isCode(filename) && isProjectFile(filename)),
  );
}
