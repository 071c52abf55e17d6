// The process that the language server starts in a package's folder. It becomes the Mocha command of `check`.
import { pathToFileURL } from 'node:url';
import { messageOf } from '../../../steps/errors';
import { exit, printError } from '../../../steps/platform';
import { environmentOf, mochaCommand, type Question } from '../ask-mocha';
import { builtFile } from '../built-files';

async function start([folder = '', question = '']: string[]): Promise<void> {
  const args = mochaCommand(JSON.parse(question) as Question, builtFile('inspect/editing/interface.js'));
  Object.assign(process.env, environmentOf(folder));
  process.argv = [process.execPath, ...args];
  await import(pathToFileURL(args[0]).href);
}

start(process.argv.slice(2)).catch((error: unknown) => {
  printError(`Error: ${messageOf(error)}`);
  exit(1);
});
