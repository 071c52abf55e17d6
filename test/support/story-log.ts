import { expect } from 'chai';
import { script, type Project } from './project';

/** A script that also has `note(…)`, which logs under the running title. A file keeps workers' lines whole. */
export function noting(body: string) {
  const note =
    "const note = (...what) => process.getBuiltinModule('fs').appendFileSync('notes.log', JSON.stringify([current.title, what.join(' ')]) + '\\n');" +
    'const never = () => new Promise(() => {});' +
    "const aborted = (signal = current.signal) => new Promise((go) => signal.addEventListener('abort', go));";
  return script(note + body.replace(/^\n/, ''));
}

export const MODES = { serial: [], parallel: ['--parallel', '--jobs', '2'] };

/** Runs a project once, for the tests of the calling suite to ask about by title. */
export function useRun(makeProject: () => Project, args: string[]) {
  let project: Project;
  let report: Awaited<ReturnType<Project['json']>>;
  before(async () => {
    project = makeProject().write({ 'notes.log': '' });
    report = await project.json(args);
  });

  const failures = (title: string) =>
    report.failures.filter((test) => test.title === title || test.title.endsWith(` for "${title}"`));
  const error = (title: string) => {
    expect(failures(title), `the failures of "${title}"`).to.have.length(1);
    return failures(title)[0].err;
  };
  return {
    project: () => project,
    report: () => report,
    failures,
    error,
    passed: (title: string) => report.passes.some((test) => test.title === title),
    notes: (title: string): string[] =>
      project
        .read('notes.log')
        .split('\n')
        .filter(Boolean)
        .map((line) => JSON.parse(line))
        .filter(([owner]) => owner === title)
        .map(([, text]) => text),
    /** The name and path of each attachment that an error names. */
    attachments: ({ stack }: { stack: string }) =>
      [...stack.matchAll(/^ +Attachment "(.*)": (.*)$/gm)].map(([, name, path]) => ({ name, path })),
  };
}
