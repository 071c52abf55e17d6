import { type Project } from './project';

type Options = { env?: Record<string, string> };

/** The ways in which a run's tests get to a process. */
export const MODES = {
  serially: { args: [], env: {} },
  'on workers': { args: [], env: { FREDASTAIRE_WORKERS: '2' } },
  'under --parallel': { args: ['--parallel', '--jobs', '2'], env: {} },
};

/** Declares a test for each of some modes. `run` is `project.json` in that mode. */
export function inModes(
  title: string,
  test: (
    run: (project: Project, args?: string[], options?: Options) => ReturnType<Project['json']>,
  ) => Promise<void>,
  names = Object.keys(MODES),
) {
  for (const name of names) {
    const mode = MODES[name];
    it(`${title}, ${name}`, () =>
      test((project, args = [], { env } = {}) =>
        project.json([...mode.args, ...args], { env: { ...mode.env, ...env } }),
      ));
  }
}

/** By the full title of each failure, our code without its prefix. */
export function failuresIn({ failures }) {
  return Object.fromEntries(
    failures.map(({ fullTitle, err }) => [fullTitle, err.code?.replace('ERR_FREDASTAIRE_', '')]),
  );
}
