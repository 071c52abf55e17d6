// `npm run test:system`: the tests that need other programs, and those that are too slow for `npm test`.
// Arguments go to Mocha, in place of the list of files.
import { mochaPasses, ON_EVERY_CORE } from './test/run-mocha';
import { scratchFolder } from './test/scratch';
import { slowTests } from './test/test-files';

const FLAGS = ['--no-config', '--require', 'ts-node/register', '--timeout', '120000'];

function passes(args: string[]): boolean {
  if (args.length > 0) return mochaPasses([...FLAGS, ...args]);
  // A worker may be ended before it has removed its projects, so they go in our folder.
  const slowPassed = mochaPasses([...FLAGS, ...ON_EVERY_CORE, ...slowTests()], { TMPDIR: scratchFolder() });
  // A failure must be the last thing printed, since CI may keep only the end of its log.
  if (!slowPassed) return false;
  // These watch browsers and terminals, so they get the machine to themselves.
  return mochaPasses([...FLAGS, 'test/**/*.system.ts']);
}

process.exitCode = passes(process.argv.slice(2)) ? 0 : 1;
