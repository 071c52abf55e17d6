import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';

export interface Spacecraft {
  id: number;
  name: string;
  seats: number;
  crew: string[];
}

export interface Api {
  url: string;
  close(): Promise<void>;
}

/** Serves an empty fleet on a free port of loopback. */
export async function startApi(): Promise<Api> {
  const fleet: Spacecraft[] = [];
  const server = createServer(async (request, response) => {
    const [status, body] = await answer(fleet, request).catch(() => [400, { error: 'bad request' }] as const);
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

async function answer(fleet: Spacecraft[], request: IncomingMessage): Promise<[number, unknown]> {
  const route = `${request.method} ${request.url?.replace(/\d+/, ':id')}`;
  if (route === 'GET /spacecraft') return [200, fleet];
  if (route === 'POST /spacecraft') {
    const { name, seats } = (await json(request)) as Spacecraft;
    fleet.push({ id: fleet.length + 1, name, seats, crew: [] });
    return [201, fleet.at(-1)];
  }

  const craft = fleet.find(({ id }) => id === Number(request.url?.split('/')[2]));
  if (craft && route === 'GET /spacecraft/:id') return [200, craft];
  if (craft && route === 'POST /spacecraft/:id/astronauts') {
    if (craft.crew.length === craft.seats) return [409, { error: `${craft.name} is full` }];
    craft.crew.push(((await json(request)) as { name: string }).name);
    return [201, craft];
  }
  return [404, { error: 'not found' }];
}
