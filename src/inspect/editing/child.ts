// The entry of the process that `startLoading` starts. It loads the project as `fredastaire test` does, but under an
// interface that runs nothing.
import { existsSync } from 'node:fs';
import { printError } from '../../../steps/platform';
import { isFeatureFile } from '../../gherkin/file-names';
import { realPath } from '../../plan/paths';
import { CommandError } from '../../loading/command-error';
import { findMochaCommand, Loader } from '../../loading/loader';
import { builtFile, resolveRequired } from '../../loading/modules';
import { restartWith } from '../../loading/restart';
import { distinct, noteOnLeftOutFeatures } from '../../loading/specs';
import { ignoreSettings } from '../../settings/settings';
import { isProjectFile } from '../../declare/imports';
import { loadedFiles } from '../loaded-files';
import { failLoad, readRequest, type CucumberRequest, type LoadRequest } from '../loading-process';

async function load(request: LoadRequest | CucumberRequest): Promise<void> {
  if (request.command === 'cucumber') return serveCucumber(request);
  const { command, flags } = request;
  ignoreSettings([
    'tags',
    'shard',
    'shuffle',
    'workers',
    'timings',
    'report',
    'project',
    'projects',
    'repeat',
  ]);
  flags.require?.forEach(resolveRequired);
  const loader = new Loader(findMochaCommand(), argumentsOf(request));
  loader.options.watch = false;
  const missing = await loader.applyNodeFlags();
  if (missing.length > 0) process.exitCode = await restartWith(missing);
  else if (command === 'lsp') startForEditor(loader);
  else startForSurvey(loader, request);
}

function argumentsOf({ specs, flags }: LoadRequest): string[] {
  const { config, require, extension, ignore, recursive, parallel } = flags;
  const given = Object.entries({ config, require, extension, ignore }).flatMap(([flag, values = []]) =>
    [values].flat().map((value) => `--${flag}=${value}`),
  );
  const switches = [...(recursive ? ['--recursive'] : []), ...(parallel ? ['--parallel'] : [])];
  return ['--no-forbid-only', '--no-forbid-pending', ...switches, ...given, ...specs];
}

function startForSurvey(loader: Loader, { command, specs, alone = [] }: LoadRequest): void {
  const { mocha, options } = loader;
  const ui = builtFile('inspect/interface.js');
  const { named, configured } = loader.findSpecs();
  if (alone.length > 0) return loader.start(alone, ui);

  const found = distinct([
    ...configured.filter((file) => existsSync(file)),
    ...named.map(({ spelling }) => spelling),
  ]);
  const unmatched = configured.find((file) => !existsSync(file));
  // Mocha only warns of a spec that it cannot find, and the steps that it uses would go unchecked.
  if (unmatched && found.length > 0 && (command === 'check' || specs.length > 0)) {
    throw new CommandError(`Cannot find any files matching pattern ${JSON.stringify(unmatched)}`, 1);
  }
  if (command === 'steps') return startWithoutTests(loader, found, ui);
  const note = specs.length === 0 && noteOnLeftOutFeatures(found, (file) => mocha.ignores(file, options));
  if (note) printError(note);
  // With no spec at all, Mocha fails and says so.
  loader.start(found.length > 0 ? found : configured, ui);
}

/** The server reads features itself, so that a broken one stops nothing. */
function startForEditor(loader: Loader): void {
  // The server gives the same specs to each package of a workspace, so one with no match here is no error.
  const found = distinct(loader.findSpecs([]).configured.filter((file) => existsSync(file)));
  const all = [...(loader.options.file ?? []), ...found];
  loader.options.file = loader.options.file?.filter((file) => !isFeatureFile(file));
  loader.options.fredastaireFeatures = all.filter(isFeatureFile).map((file) => realPath(file));
  const code = found.filter((file) => !isFeatureFile(file));
  startWithoutTests(loader, code, builtFile('inspect/editing/interface.js'));
}

/** For a command that also serves a project with no tests. */
function startWithoutTests(loader: Loader, specs: string[], ui: string): void {
  // Mocha stops if it has no file, and with no spec it looks in `test`. So it gets the interface, which declares nothing.
  Object.assign(loader.options, { parallel: false, file: [ui, ...(loader.options.file ?? [])] });
  loader.start(specs.length > 0 ? specs : [ui], ui);
}

/** Loads the package through its own cucumber-js, and answers questions about it. */
async function serveCucumber({ folder, args }: CucumberRequest): Promise<never> {
  // The configuration and the support code may look for their own flags there.
  process.argv.splice(2, Infinity, ...args);
  // cucumber-js takes the line of a definition from a stack. Not every loader maps that back to the source.
  process.setSourceMapsEnabled(true);
  const { loadCucumberProject } = await import('../../cucumber/borrowed/inspect.js');
  const { serve } = await import('./serve.js');
  const { features, support, language } = await loadCucumberProject(args);
  return serve({
    folder,
    features: features.map(realPath),
    code: [...loadedFiles(), ...support.map(realPath).filter(isProjectFile)],
    declared: [],
    dialect: { isPlain: true, language },
  });
}

load(readRequest()).catch(failLoad);
