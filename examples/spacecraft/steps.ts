import { expect } from 'chai';
import { addSteps, cleanup, step, world } from 'fredastaire';
import { startApi, type Api, type Spacecraft } from './api';

async function send(method: string, path: string, body?: object): Promise<void> {
  const response = await fetch(world.api.url + path, { method, body: body && JSON.stringify(body) });
  world.response = { status: response.status, body: await response.json() };
}

export const steps = addSteps({
  'the API is running': async () => {
    world.api = await startApi();
    cleanup(() => world.api.close());
  },
  'a spacecraft {string} with {int} seat(s)': async (name, seats) => {
    await send('POST', '/spacecraft', { name, seats });
    world.spacecraft = world.response.body as Spacecraft;
  },
  '{string} boards': (name) => send('POST', `/spacecraft/${world.spacecraft.id}/astronauts`, { name }),
  'the crew has boarded': async (names: string[]) => {
    for (const name of names) await step(`"${name}" boards`);
  },
  'I list the fleet': () => send('GET', '/spacecraft'),
  'I request a spacecraft': ({ id }: { id: number }) => send('GET', `/spacecraft/${id}`),
  'the answer is {int}': (status) => {
    expect(world.response.status).to.equal(status);
  },
  '{int} astronaut(s) is/are aboard': async (count) => {
    await step('I request a spacecraft', world.spacecraft);
    expect((world.response.body as Spacecraft).crew).to.have.length(count);
  },
});

type SpacecraftSteps = typeof steps;

declare module 'fredastaire' {
  interface Steps extends SpacecraftSteps {}
  interface World {
    api: Api;
    spacecraft: Spacecraft;
    response: { status: number; body: unknown };
  }
}
