import { gherkin } from '../../../steps/libraries';
import { Installation } from './installation';
import { adoptLibrary } from './library';

export interface CucumberProject {
  /** Every feature that the configuration's `paths` cover, whatever its tags. These are absolute paths. */
  features: string[];
  /** The support files that have been loaded. */
  support: string[];
  /** The language of a feature that names none. */
  language: string;
}

/**
 * Loads the support code of the cucumber-js project in the working directory into our registry. Features are then
 * read with the project's Gherkin. No hook, step, formatter or plug-in runs. It works once in a process, since Node keeps
 * the modules.
 *
 * @param args arguments of cucumber-js, such as `['--profile', 'ci']`
 */
export async function loadCucumberProject(args: string[] = []): Promise<CucumberProject> {
  const cucumber = new Installation();
  gherkin().useParser(cucumber.gherkin());
  const { run } = await cucumber.loadConfiguration(cucumber.parseArguments(args));
  const files = await cucumber.findFiles(run);
  adoptLibrary(await cucumber.loadSupport(run));
  return { ...files, language: run.sources.defaultDialect };
}
