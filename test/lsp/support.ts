import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'chai';
import { COMMAND } from '../cli/support';
import { host, type Project } from '../support/project';
import { Client, EDITOR } from './client';

/** Gives the calling suite a way to start servers. Each must end well, and must have written nothing but messages. */
export function useServers() {
  const clients: Client[] = [];
  after(async () => {
    const running = clients.filter(({ server }) => !server.killed);
    expect(await Promise.all(running.map((client) => client.stop()))).to.deep.equal(running.map(() => 0));
    expect(running.flatMap(({ complaints }) => complaints)).to.deep.equal([]);
  });
  return async function start(
    project: Project,
    { args = [], capabilities = {}, folder = project.dir, announced = EDITOR, node = host.node } = {},
  ) {
    const client = new Client(project.start(node, [COMMAND, 'lsp', '--stdio', ...args]), folder);
    clients.push(client);
    await client.initialize(capabilities, announced);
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

/** Where the step at the end of `after` is defined, as `file:line`. */
export async function definitionOf(client: Client, name: string, after: string) {
  const places = await client.ask('definition', name, after);
  return places.map(({ uri, range }) => `${client.nameOf(uri)}:${range.start.line + 1}`).join();
}
