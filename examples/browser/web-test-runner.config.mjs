import process from 'node:process';
import { esbuildPlugin } from '@web/dev-server-esbuild';
import { chromeLauncher } from '@web/test-runner';

// Chromium refuses to run as root with its sandbox, as in many CI containers.
const args = process.getuid?.() === 0 ? ['--no-sandbox'] : [];

export default {
  files: 'test/*.spec.ts',
  hostname: '127.0.0.1',
  nodeResolve: { exportConditions: ['browser'] },
  plugins: [esbuildPlugin({ ts: true })],
  browsers: [chromeLauncher({ launchOptions: { args } })],
};
