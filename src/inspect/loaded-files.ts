import { fileURLToPath } from 'node:url';
import { isProjectFile } from '../declare/imports';

/** The project's own files that this process has loaded, in whatever way. */
export function loadedFiles(): string[] {
  return [...Object.keys(require.cache), ...compiledFiles()].filter(isProjectFile);
}

/** Node keeps its list of ES modules to itself, but a debugger that attaches is told of every script. */
function compiledFiles(): string[] {
  if (!process.features.inspector) return [];
  const files: string[] = [];
  const session = new (process.getBuiltinModule('node:inspector').Session)();
  session.connect();
  session.on('Debugger.scriptParsed', ({ params: { url } }) => {
    if (url.startsWith('file:///')) files.push(fileURLToPath(url));
  });
  // Within one thread, the events come before this returns.
  session.post('Debugger.enable');
  session.disconnect();
  return files;
}
