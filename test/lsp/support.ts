import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { COMMAND } from '../cli/support';
import { host, type Project } from '../support/project';
import { Client } from './client';

/** Gives the calling suite a way to start servers. Each must end well, and must have written nothing but messages. */
export function useServers() {
  const clients: Client[] = [];
  after(async () => {
    const running = clients.filter(({ server }) => !server.killed);
    expect(await Promise.all(running.map((client) => client.stop()))).to.deep.equal(running.map(() => 0));
    expect(running.flatMap(({ complaints }) => complaints)).to.deep.equal([]);
  });
  return async function start(project: Project, { args = [], capabilities = {}, folder = project.dir } = {}) {
    const client = new Client(project.start(host.node, [COMMAND, 'lsp', '--stdio', ...args]), folder);
    clients.push(client);
    await client.initialize(capabilities);
    return client;
  };
}

/** As `file:line:from-to`, with lines from 1. */
export function place(name: string, { start, end }) {
  return `${name}:${start.line + 1}:${start.character}-${end.character}`;
}

export async function until(holds: () => unknown) {
  while (!holds()) await sleep(25);
}
