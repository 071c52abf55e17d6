// The ways in which tests use the project's modules with no import that shows it.
import { fieldOf } from '../../steps/errors';
import { currentFrame } from '../../steps/running/context';
import { shared } from '../../steps/shared';
import { captureUserSite, locate } from '../../steps/site';
import { isCode, isProjectFile } from '../declare/imports';
import { beforeChildStarts } from '../run/child-starts';

const programs = shared('started programs', () => ({ isAny: false }));

/** Call it before any of the project's files loads. */
export function notePrograms(): void {
  beforeChildStarts(([first]) => {
    // tsx compiles with it.
    if (/\besbuild(\.exe)?$/.test(String(fieldOf(first, 'file') ?? first))) return;
    // We start workers ourselves, with no code of the user's on the stack.
    programs.isAny ||= currentFrame() !== undefined || locate(captureUserSite()) !== undefined;
  });
}

/** A server or a browser may load any module. */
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
