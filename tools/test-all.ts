// `npm test`: every test on every core. Under CI on Linux it also checks coverage, which slows each process that a test
// starts. Other systems skip some tests. Arguments go to Mocha.
import fs from 'node:fs';
import path from 'node:path';
import { coverageSuffices } from './test/check-coverage';
import { mochaPasses, ON_EVERY_CORE } from './test/run-mocha';
import { scratchFolder, temporaryFilesIn } from './test/scratch';

async function passes(args: string[]): Promise<boolean> {
  const scratch = scratchFolder();
  // A worker may be ended before it has removed its projects, so they go in our folder.
  const variables = temporaryFilesIn(scratch);
  if (!process.env.CI || process.platform !== 'linux') {
    return mochaPasses([...ON_EVERY_CORE, ...args], variables);
  }

  const raw = path.join(scratch, 'coverage');
  fs.mkdirSync(raw);
  const flags = [...ON_EVERY_CORE, '--require', path.join(__dirname, 'test/save-coverage.mjs')];
  // The long list of what never ran would push a failure out of the end of the log.
  if (!mochaPasses([...flags, ...args], { ...variables, NODE_V8_COVERAGE: raw })) return false;
  return coverageSuffices(raw, scratch);
}

process.exitCode = 1;
void passes(process.argv.slice(2)).then((passed) => (process.exitCode = passed ? 0 : 1));
