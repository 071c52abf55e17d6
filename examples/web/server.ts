// The application under test: a page and an API for the spacecraft in a hangar, behind a login.
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage } from 'node:http';
import { json } from 'node:stream/consumers';

interface Spacecraft {
  name: string;
  seats: number;
  crew: string[];
}

const page = readFileSync('page.html', 'utf8');
const tokens = new Set<string>();
const hangars = new Map<string, Spacecraft[]>();

async function answer(request: IncomingMessage): Promise<[status: number, body: object | string]> {
  if (request.url === '/favicon.ico') return [204, ''];
  if (request.url === '/login') {
    const token = randomUUID();
    tokens.add(`Bearer ${token}`);
    return [200, { token }];
  }
  if (!tokens.has(request.headers.authorization ?? '')) return [401, { error: 'Log in first' }];

  const [, , hangar = '', action] = (request.url ?? '').split('/');
  const fleet = hangars.get(hangar) ?? [];
  hangars.set(hangar, fleet);
  if (!action) return [200, page];
  const { name, seats, id } = (await json(request)) as { name: string; seats: string; id: string };
  const craft = fleet[Number(id)];
  if (action === 'build') fleet.push({ name, seats: Number(seats), crew: [] });
  else if (!craft) return [404, { fleet, error: 'There is no such spacecraft' }];
  else if (craft.crew.length === craft.seats) return [409, { fleet, error: `${craft.name} is full` }];
  else craft.crew.push(name);
  return [200, { fleet }];
}

createServer(async (request, response) => {
  const [status, body] = await answer(request);
  console.log(request.method, request.url, status);
  const isPage = typeof body === 'string';
  response.writeHead(status, { 'content-type': isPage ? 'text/html; charset=utf-8' : 'application/json' });
  response.end(isPage ? body : JSON.stringify(body));
}).listen(Number(process.env.PORT), '127.0.0.1');
