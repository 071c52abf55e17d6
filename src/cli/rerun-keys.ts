// Which record of failures a command line stands for. `--failed` belongs to one command and one configuration.
import { join } from 'node:path';
import { workingDirectory } from '../../steps/platform';
import type { Arguments } from '../cucumber/borrowed/installation';
import { configurationFileIn } from '../cucumber/configuration-file';
import type { MochaCommand } from '../mocha/command-line';
import type { RerunKey } from '../plan/rerun-file';
import { realPath } from '../plan/paths';
import { projectFolder } from '../settings/settings';

export function rerunKeyOfTest(mocha: MochaCommand, args: string[]): RerunKey {
  const project = projectFolder() ?? workingDirectory();
  const usual = mocha.configurationFiles([], project);
  const files = mocha.configurationFiles(args, workingDirectory());
  const manifest = join(project, 'package.json');
  return {
    command: 'failures',
    configuration: [nameOf(files.config, usual.config), nameOf(files.package ?? manifest, manifest)],
  };
}

export function rerunKeyOfCucumber({ options }: Arguments): RerunKey {
  const project = projectFolder() ?? workingDirectory();
  const usual = configurationFileIn(project);
  const file = nameOf(options.config ?? configurationFileIn(), usual && join(project, usual));
  const profiles = options.profile.length > 0 ? options.profile : ['default'];
  return { command: 'cucumber', configuration: [file, ...profiles] };
}

/** The project's usual file has one name, so its failures are kept when it is added, or turned from JSON to YAML. */
function nameOf(file: string | false | undefined, usual: string | false | undefined): string {
  const [path, usualPath] = [file, usual].map((each) => (each ? realPath(each) : 'none'));
  return path === usualPath ? 'usual' : String(path);
}
