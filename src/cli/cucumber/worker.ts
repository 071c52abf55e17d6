// A worker of `fredastaire cucumber`. As one of cucumber-js does, it loads the support code, and no configuration,
// formatter or plug-in. The rest it has from the main process, so that both have the same scenarios and ids.
import { randomUUID } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type * as Messages from '@cucumber/messages' with { 'resolution-mode': 'import' };
import { fs, listeners } from '../../../steps/platform';
import { borrowRules } from '../../cucumber/borrowed/borrow';
import type { Installation } from '../../cucumber/borrowed/installation';
import { adoptLibrary, identified } from '../../cucumber/borrowed/library';
import { RunMessages } from '../../cucumber/borrowed/messages';
import { scenariosOf, type Sources } from '../../cucumber/borrowed/sources';
import type { Configuration, Library } from '../../cucumber/borrowed/types';
import { changeRuntime } from '../../cucumber/runtime';
import type { Request } from '../../plan/request';
import { CommandError } from '../../loading/command-error';
import type { CucumberFlags } from './flags';
import { MochaRun } from './mocha-run';

export interface Briefing {
  configuration: Configuration;
  request: Request;
  sources: Sources;
  /** Of the steps and hooks of the library. */
  ids: string[];
  testRunStartedId: string;
  /** Whether a formatter or a plug-in listens. */
  isHeard: boolean;
}

const BRIEFING_VARIABLE = 'FREDASTAIRE_CUCUMBER_BRIEFING';

/** In the main process, before any worker starts. */
export function briefWorkers(briefing: Briefing): void {
  const { run } = briefing.configuration;
  // The options of formatters and plug-ins may hold functions.
  const { snippetInterface, snippetSyntax } = run.formats.options;
  const formats = { ...run.formats, options: { snippetInterface, snippetSyntax } };
  const configuration = { ...briefing.configuration, run: { ...run, formats, plugins: undefined } };

  const folder = mkdtempSync(join(tmpdir(), 'fredastaire-'));
  listeners.add('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
  const file = join(folder, 'briefing');
  fs.writeFileSync(file, serialize({ ...briefing, configuration }));
  changeRuntime({ workerVariables: { [BRIEFING_VARIABLE]: file } });
}

export async function runWorker(cucumber: Installation, flags: CucumberFlags, number: number): Promise<void> {
  const briefing = deserialize(fs.readFileSync(process.env[BRIEFING_VARIABLE] ?? '')) as Briefing;
  const { configuration, testRunStartedId } = briefing;
  borrowRules(cucumber, configuration.run.runtime);
  const mocha = new MochaRun(cucumber, configuration, flags, briefing.request);
  const library = await cucumber.loadSupport(configuration.run);
  takeIds(library, briefing.ids);
  adoptLibrary(library);

  const suggest = await cucumber.loadSuggester(library, configuration.run.formats.options);
  const send = briefing.isHeard ? (envelope: Messages.Envelope) => mocha.outbox.push(envelope) : undefined;
  const scenarios = scenariosOf(briefing.sources);
  const channel = { cucumber, testRunStartedId, workerId: String(number), suggest, newId: randomUUID, send };
  await mocha.run(scenarios, new RunMessages(channel, scenarios.selected));
}

function takeIds(library: Library, ids: string[]): void {
  const definitions = identified(library);
  if (definitions.length !== ids.length) {
    throw new CommandError(
      `A worker has ${definitions.length} steps and hooks, and the main process has ${ids.length}. A formatter or the ` +
        'configuration file may have added some, which no worker loads. Run without --parallel.',
      1,
    );
  }
  definitions.forEach((definition, at) => (definition.id = ids[at] as string));
}
