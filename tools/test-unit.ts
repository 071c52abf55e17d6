// `npm run test:unit`: the tests that start no project, in one process. Arguments go to Mocha.
import { mochaPasses } from './test/run-mocha';
import { unitTests } from './test/test-files';

process.exitCode = mochaPasses(['--reporter', 'dot', ...process.argv.slice(2), ...unitTests()]) ? 0 : 1;
