// The process that the language server starts in a package's folder. It becomes the Mocha command of `check`, unless
// the package is one of cucumber-js.
import { pathToFileURL } from 'node:url';
import { workingDirectory } from '../../../steps/platform';
import { environmentOf, mochaCommand, type Question } from '../ask-mocha';
import { builtFile } from '../built-files';
import { failLoad } from './fail-load';
import { commandFor } from './runner';

async function start(scratch: string, question: Question): Promise<void> {
  if (!question.flags.require && commandFor(workingDirectory()) === 'cucumber') {
    return (await import('./cucumber.js')).serveCucumber(question.flags.config);
  }
  const args = mochaCommand(question, builtFile('inspect/editing/interface.js'));
  Object.assign(process.env, environmentOf(scratch));
  process.argv = [process.execPath, ...args];
  await import(pathToFileURL(args[0]).href);
}

const [scratch = '', question = ''] = process.argv.splice(2);
start(scratch, JSON.parse(question) as Question).catch(failLoad);
