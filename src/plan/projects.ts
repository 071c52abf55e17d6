// How projects show in Mocha's tree. A process that serves one project names its root after it. The main process of a run
// of several projects runs no test. There, each project gets a suite with a copy of all that has been declared.
import { projectOf, setProject, type Project } from '../../steps/running/project';
import type { MochaModule } from '../mocha/host';
import { addScenarioHooks } from '../run/extra-hooks';
import type { ConfiguredProject } from '../settings/projects';

const projects = new WeakMap<Mocha.Suite, Project>();

/** For a root that is named after a project, and for a project's suite. */
export function projectOfSuite(suite: Mocha.Suite): Project | undefined {
  return projects.get(suite);
}

/** Each suite that a worker's root may stand for, with its project. */
export function projectSuitesOf(root: Mocha.Suite): Map<Mocha.Suite, Project> {
  const suites = root.suites.filter((suite) => projects.has(suite));
  return new Map(
    (suites.length > 0 ? suites : [root]).map((suite) => [suite, projects.get(suite) ?? projectOf()]),
  );
}

/** Has this process run its tests in a project. */
export function serveProject(root: Mocha.Suite, project: Project): void {
  setProject(project);
  const { name } = project;
  if (name === undefined) return;
  projects.set(root, project);
  Object.assign(root, { title: name, titlePath: () => [name] });
}

export function addProjectSuites(host: MochaModule, root: Mocha.Suite, chosen: ConfiguredProject[]): void {
  // The copies must have the same hooks as the suites in the workers.
  addScenarioHooks(host, root);
  const suites = chosen.map((project, at) => {
    const suite = Object.assign(copyOf(host, root, root, at, new Map()), {
      title: project.name,
      root: false,
    });
    projects.set(suite, project);
    return suite;
  });
  for (const [key] of listsOf(root)) Reflect.set(root, key, []);
  root.suites = suites;
}

/** A copy inherits from its original. It owns only its place in the tree, and what a run will write on it. */
function copyOf<Item extends Mocha.Suite | Mocha.Runnable>(
  host: MochaModule,
  item: Item,
  parent: Mocha.Suite,
  number: number,
  copies: Map<object, object>,
): Item {
  const id = { value: `${String(Reflect.get(item, 'id'))}-${number}` };
  const copy = Object.assign(Object.create(item, { id, __mocha_id__: id }) as Item, { parent });
  copies.set(item, copy);
  if (!(copy instanceof host.Suite)) return copy;
  for (const [key, list] of listsOf(item)) {
    Reflect.set(
      copy,
      key,
      list.map((each) => copies.get(each) ?? copyOf(host, each, copy, number, copies)),
    );
  }
  return copy;
}

/** A suite's lists of suites, tests and hooks, and of those that have `.only`. */
function listsOf(suite: object): [string, (Mocha.Suite | Mocha.Runnable)[]][] {
  return Object.entries(suite).filter(([, value]) => Array.isArray(value)) as [string, Mocha.Suite[]][];
}
