import { printError } from '../../steps/platform';
import { shared } from '../../steps/shared';
import { verdict } from './verdict';

const state = shared('write errors', () => ({ isListening: false, hasFailed: false }));

/**
 * For a command. As an uncaught error, a write that fails would fail a test, and printing that failure would fail again,
 * without end. Now it is said once, and the command goes on, so that it cleans up and writes its reports.
 */
export function failOnWriteErrors(): void {
  if (state.isListening) return;
  state.isListening = true;
  process.stdout.on('error', (error: Error) => onWriteError('standard output', error));
  process.stderr.on('error', (error: Error) => onWriteError('standard error', error));
}

function onWriteError(streamName: string, error: NodeJS.ErrnoException): void {
  // A reader that leaves early, such as `head`, is no fault. Nor is a terminal that has been closed.
  if (error.code === 'EPIPE' || error.code === 'EIO' || state.hasFailed) return;
  state.hasFailed = true;
  printError(`fredastaire: Cannot write to ${streamName}: ${error.message}`);
  process.exitCode = 1;
  verdict.keepExitCode();
}
