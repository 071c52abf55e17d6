// The loaded project answers the language server, with one line for each question. It blocks while it waits, so the event loop never turns
// again: no timer or callback of the project's runs, and faked timers do no harm.
import { ChildProcess } from 'node:child_process';
import * as nodeFs from 'node:fs';
import { Server } from 'node:net';
import { StringDecoder } from 'node:string_decoder';
import { messageOf } from '../../../steps/errors';
import { gherkin } from '../../../steps/libraries';
import { exit } from '../../../steps/platform';
import { allDefinitions } from '../../../steps/registry/store';
import { blocking, sendAnswer } from '../loading-process';
import { Catalog, type Loaded } from './catalog';
import { completionsAt } from './completion';
import { fixesIn } from './fixes';
import { referencesAt, targetAt, valueRanges } from './navigation';
import { Problems } from './problems';
import { rename } from './rename';
import type { Question, Questions } from './types';

// The project may stub it as it loads.
const { readSync } = nodeFs;

/** The first answer has no question: it says that the project is loaded. Ends the process when the input ends. */
export function serve(loaded: Loaded): never {
  const questions = questionsAbout(loaded);
  releaseHandles();
  sendAnswer({});
  for (const line of inputLines()) {
    const [name, ...args] = JSON.parse(line) as Question;
    try {
      sendAnswer({ value: (questions[name] as (...given: unknown[]) => unknown)(...args) });
    } catch (error) {
      sendAnswer({ error: messageOf(error) });
    }
  }
  return exit(0);
}

/** A server that a step file has started would keep its port from the user's next run, and from the next load. */
function releaseHandles(): void {
  // Private: nothing public gives the objects themselves.
  const handles = (process as { _getActiveHandles?(): unknown[] })._getActiveHandles?.() ?? [];
  for (const handle of handles) {
    if (handle instanceof Server) handle.close();
    if (handle instanceof ChildProcess) handle.kill();
  }
}

function* inputLines(): Generator<string> {
  const buffer = Buffer.alloc(1 << 16);
  const decoder = new StringDecoder('utf8');
  let rest = '';
  for (let size; (size = blocking('stdin', () => readSync(0, buffer))) > 0;) {
    const lines = decoder.write(buffer.subarray(0, size)).split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop()!;
    yield* lines;
  }
}

/** What an editor can ask of the project that this process has loaded. */
export function questionsAbout(loaded: Loaded): Questions {
  const catalog = new Catalog(loaded);
  const problems = new Problems(catalog);
  return {
    setText(file, text) {
      catalog.texts.set(file, text);
      // A closed file may be new on disk, and so be missing from the list of files.
      if (text === null) catalog.forgetFiles();
    },
    forgetFiles: () => catalog.forgetFiles(),
    summary: () => ({
      files: [...new Set([...loaded.code, ...catalog.loadedFiles()])],
      hasDefinitions: allDefinitions().length > 0,
      language: loaded.dialect.language,
      dialects: gherkin().dialects,
    }),
    problems: (file) => problems.in(file),
    target: (file, position) => targetAt(catalog, file, position),
    references: (file, position, withDefinitions) => referencesAt(catalog, file, position, withDefinitions),
    completions: (file, position) => completionsAt(catalog, file, position),
    fixes: (file, range) => fixesIn(catalog, file, range),
    values: (file) => valueRanges(catalog, file),
    rename: (file, position, newName) => rename(catalog, file, position, newName),
  };
}
