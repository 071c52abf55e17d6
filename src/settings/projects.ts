// The settings `projects` and `project`.
import { codedError, messageOf } from '../../steps/errors';
import { parseTagExpression } from '../../steps/matching/tags';
import type { Project } from '../../steps/running/project';
import { show } from '../../steps/show';
import type { Settings } from './settings';
import { isText, JSON_OBJECT } from './values';

export interface ConfiguredProject extends Project {
  name: string;
  /** Whether the project runs a test with these tags. */
  keeps(tags: readonly string[]): boolean;
}

export interface Projects {
  /** The names of all that are configured. */
  all: string[];
  /** Those that this run is to run, in the order of the setting. */
  chosen: ConfiguredProject[];
}

/** Undefined for a run without projects. Throws on a bad value. */
export function projectsOf({ projects, project, worldParameters }: Settings): Projects | undefined {
  if (!projects) {
    return (
      project &&
      refuse(
        `${project.source} names ${show(project.value[0])}, but there are no projects. Add the setting "projects".`,
      )
    );
  }
  const all = Object.entries(projects.value).map(([name, written]) =>
    readProject(
      name,
      written,
      `The project ${JSON.stringify(name)} of ${projects.source}`,
      worldParameters?.value,
    ),
  );
  const names = all.map(({ name }) => name);
  if (names.length === 0) refuse(`${projects.source} has no project. Add one, or remove the setting.`);
  const unknown = project?.value.find((name) => !names.includes(name));
  if (unknown !== undefined) {
    refuse(`There is no project ${JSON.stringify(unknown)}. The projects are ${names.join(', ')}.`);
  }
  return { all: names, chosen: all.filter(({ name }) => !project || project.value.includes(name)) };
}

/** What the process serves until it is told its project, and in a run without projects. */
export function noProject({ worldParameters }: Settings): Project {
  return { name: undefined, parameters: structuredClone(worldParameters?.value ?? {}) };
}

/** How many workers a run has, and the setting that asks for them. Several projects and repeats need at least one. */
export function workersOf(settings: Settings): { count: number; source: string } | undefined {
  const { workers, repeat, projects } = settings;
  if (workers?.value) return { count: workers.value, source: workers.source };
  if (repeat && repeat.value > 1) return { count: 1, source: repeat.source };
  return projects && (projectsOf(settings)?.chosen.length ?? 0) > 1
    ? { count: 1, source: 'A run of several projects' }
    : undefined;
}

/** @param source as `workersOf` gives it */
export function refusalOfParallel(source: string): string {
  const advice = source.includes('projects')
    ? 'Use --workers, or choose one project.'
    : 'Use one of the two.';
  return `${source} cannot be combined with Mocha's --parallel. ${advice}`;
}

function readProject(
  name: string,
  written: unknown,
  subject: string,
  shared: object | undefined,
): ConfiguredProject {
  // A comma parts the names in a variable, and an @word in a title is a tag.
  if (!/^[^\s,@]([^,@\p{Cc}]*[^\s,@])?$/u.test(name)) {
    refuse(`${subject} needs a name with no comma, no @, and no space at its ends.`);
  }
  const {
    tags,
    parameters = {},
    ...others
  } = JSON_OBJECT.fromJson(written) ?? refuse(`${subject} must be an object, such as {}.`);
  const [other] = Object.keys(others);
  if (other !== undefined) {
    refuse(`${subject} has the key ${JSON.stringify(other)}. A project has only "tags" and "parameters".`);
  }
  const own =
    JSON_OBJECT.fromJson(parameters) ?? refuse(`${subject} must have an object as its "parameters".`);
  if (tags !== undefined && !isText(tags)) {
    refuse(`${subject} must have a tag expression as its "tags", such as "not @wide".`);
  }
  try {
    const keeps = tags === undefined ? () => true : parseTagExpression(tags);
    return { name, parameters: structuredClone({ ...shared, ...own }), keeps };
  } catch (error) {
    return refuse(`${subject} has tags that are not valid: ${messageOf(error)}`);
  }
}

function refuse(message: string): never {
  throw codedError('INVALID_SETTING', message);
}
