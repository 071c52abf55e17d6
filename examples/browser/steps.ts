import { addSteps, cleanup, eventually, world } from 'fredastaire';
import { assertShape } from 'fredastaire/match';
import './fuel-gauge.js';

const button = () => world.gauge.shadowRoot!.querySelector('button')!;
const output = () => world.gauge.shadowRoot!.querySelector('output')!;

export const steps = addSteps({
  'a gauge of {int} kg': (capacity) => {
    const gauge = document.createElement('fuel-gauge');
    gauge.setAttribute('capacity', String(capacity));
    world.gauge = document.body.appendChild(gauge);
    cleanup(() => gauge.remove());

    const events: Event[] = [];
    gauge.addEventListener('empty', (event) => events.push(event));
    world.events = events;
  },
  'I press the button {int} time(s)': (times) => {
    for (let count = 0; count < times; count++) button().click();
  },
  'it shows {string}': eventually((text: string) => assertShape(output(), { textContent: text })),
  'the button is disabled': eventually(() => button().disabled),
  'it has said that it is empty': () => assertShape(world.events, [{ detail: { lastBurn: Number } }]),
});

type GaugeSteps = typeof steps;

declare module 'fredastaire' {
  interface Steps extends GaugeSteps {}
  interface World {
    gauge: HTMLElement;
    events: Event[];
  }
}
