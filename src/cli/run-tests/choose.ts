import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import { explainLeftOutSteps } from '../../../steps/failures/unresolved';
import { workerNumber } from '../../../steps/running/worker-number';
import { showPath } from '../../../steps/site';
import { WatchFolder } from '../../affected/folder';
import { textOf } from '../../declare/imports';
import { isFeatureFile } from '../../gherkin/file-names';
import type { CommandOptions } from '../../mocha/command-line';
import { openRequest } from '../../plan/open-request';
import type { RunFilter } from '../../plan/rerun-list';
import { realPath } from '../../plan/paths';
import type { Request } from '../../plan/request';
import { CommandError } from '../../loading/command-error';
import type { Loader, Specs } from '../../loading/loader';
import { distinct, noteOnLeftOutFeatures } from '../../loading/specs';
import { settings } from '../../settings/settings';
import { rerunKeyOfTest } from '../rerun-keys';
import type { TestFlags } from './flags';

export interface Choice {
  /** The files for Mocha to load. */
  specs: string[];
  request: Request;
  /** Lines to print before the run. */
  notes: string[];
}

/**
 * The specs of the configuration load beside those that are named, as in Mocha, since they may hold steps and root
 * hooks. Features and independent specs do not.
 */
export function chooseTests(loader: Loader, flags: TestFlags): Choice {
  const { mocha, options } = loader;
  const all = loader.findSpecs();
  const { named, isDefault } = all;
  const briefed = WatchFolder.ofRun()
    ?.read('briefing')
    ?.specs.map((file) => relative('', file));
  const configured = briefed ?? configuredIn(all);
  if (settings().independentSpecs?.value && (named.length > 0 || workerNumber() !== undefined)) {
    explainLeftOutSteps(noteOnStepsIn(all));
  }
  const found = configured.filter((file) => existsSync(file));
  const always = options.file?.filter((file) => existsSync(file)) ?? [];
  const isIgnored = (file: string): boolean => mocha.ignores(relative('', file), options);

  const { request, moreFiles, note } = openRequest({
    rerunKey: rerunKeyOfTest(mocha, flags.mochaArgs),
    files: named.length > 0 && !briefed ? named.map(({ file }) => file) : [...always, ...found].map(realPath),
    named: named.map(({ file, whole, lines }) => ({ file, whole, lines })),
    failed: flags.failed,
    grep: grepOf(options),
    mayBeEmpty: options['fail-zero'] === false,
    changesNothing: flags.list || Boolean(options['dry-run']),
    mayLoad: (file) => !isIgnored(file),
  });
  const specs = distinct([
    ...(isDefault && moreFiles.length > 0 ? found : configured),
    ...(briefed ? [] : named).map(({ spelling }) => spelling),
    ...moreFiles.map((file) => relative('', file)),
  ]);
  // With no spec at all, Mocha would look in the folder `test`.
  if (specs.length === 0 && always.length === 0) {
    throw new CommandError('Mocha is told to ignore every test file.', 1);
  }
  const onFeatures = named.length > 0 || briefed ? undefined : noteOnLeftOutFeatures(specs, isIgnored);
  return { specs, request, notes: [note, onFeatures].filter((line) => line !== undefined) };
}

function configuredIn(specs: Specs): string[] {
  if (specs.named.length === 0) return specs.configured;
  if (settings().independentSpecs?.value) return [];
  // A named file keeps its place in the configured order.
  const named = new Set(specs.named.map(({ file }) => file));
  return specs.configured.filter((file) => !isFeatureFile(file) || named.has(realPath(file)));
}

/** The specs are read only if a step is undefined, and then once. */
function noteOnStepsIn(specs: Specs): () => string | undefined {
  let defining: string[] | undefined;
  return () => {
    const named = new Set(specs.named.map(({ file }) => file));
    defining ??= specs.configured.filter(
      (file) => textOf(file).includes('addSteps') && !named.has(realPath(file)),
    );
    return (
      defining[0] &&
      `With independentSpecs, a test cannot use the steps of another spec, such as ${showPath(realPath(defining[0]))}. Move shared steps to a step file.`
    );
  };
}

/** As Mocha reads `--grep` and `--fgrep`. */
function grepOf(options: CommandOptions): RunFilter['grep'] {
  const { grep, fgrep } = options;
  const invert = Boolean(options.invert);
  if (typeof fgrep === 'string') return { source: fgrep.replace(/\W/g, '\\$&'), flags: '', invert };
  if (typeof grep !== 'string') return undefined;
  const [, source = grep, flags = ''] = /^\/(.+)\/([a-z]*)$/.exec(grep) ?? [];
  return { source, flags, invert };
}
