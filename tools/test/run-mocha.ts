import { spawnSync } from 'node:child_process';
import os from 'node:os';
import { repository } from './test-files';

/** Mocha's default leaves a core idle, and so on two cores runs one file at a time. */
export const ON_EVERY_CORE = ['--parallel', '--jobs', String(Math.max(2, os.availableParallelism()))];

/** Runs tests on the repository's own Mocha, and says whether there were any and all passed. */
export function mochaPasses(args: string[], variables: Record<string, string> = {}): boolean {
  const command = [require.resolve('mocha/bin/mocha.js'), '--fail-zero', '--forbid-only', ...args];
  const env = { ...process.env, ...variables };
  const { status, signal, error } = spawnSync(process.execPath, command, {
    cwd: repository,
    env,
    stdio: 'inherit',
  });
  // Mocha may also fail after a summary in which every test has passed.
  if (status !== 0) {
    console.log(`Failed: Mocha ended with ${error?.message ?? signal ?? `exit code ${status}`}.`);
  }
  return status === 0;
}
