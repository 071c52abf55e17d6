import { randomUUID } from 'node:crypto';
import { current, fixture, serve } from 'fredastaire';
import { playwright } from 'fredastaire/playwright';

const app = fixture(() => serve('node --import tsx server.ts'), { per: 'run' });

const login = fixture(
  async () => {
    const response = await fetch(`${(await app()).url}/login`, { method: 'POST', body: '{"name":"Ada"}' });
    return ((await response.json()) as { token: string }).token;
  },
  { per: 'run' },
);

export const { page } = playwright(async () => ({
  // Each test has a hangar of its own, so tests can share the server and the login.
  baseURL: `${(await app()).url}/hangars/${randomUUID()}/`,
  extraHTTPHeaders: { authorization: `Bearer ${await login()}` },
  device: current.parameters.device,
  launch: { executablePath: process.env.CHROMIUM_PATH ?? '/usr/bin/chromium' },
  trace: 'failure',
}));
