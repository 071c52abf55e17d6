// `npm run test:system`: the tests that need other programs, and those that are too slow for `npm test`.
import { mochaPasses, ON_EVERY_CORE } from './test/run-mocha';
import { scratchFolder } from './test/scratch';
import { slowTests } from './test/test-files';

const FLAGS = ['--no-config', '--require', 'ts-node/register', '--timeout', '120000'];

const results = [
  // A worker may be ended before it has removed its projects, so they go in our folder.
  mochaPasses([...FLAGS, ...ON_EVERY_CORE, ...slowTests()], { TMPDIR: scratchFolder() }),
  // These watch browsers and terminals, so they get the machine to themselves.
  mochaPasses([...FLAGS, 'test/**/*.system.ts']),
];
process.exitCode = results.every(Boolean) ? 0 : 1;
