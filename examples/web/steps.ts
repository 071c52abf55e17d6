import assert from 'node:assert/strict';
import { addSteps, eventually, matchSnapshot, type DataTable } from 'fredastaire';
import { page } from './setup';

export const steps = addSteps({
  'an empty hangar': async () => (await page()).goto('.'),
  'I build {string} with {int} seat(s)': async (name, seats) => {
    const form = (await page()).locator('#build');
    await form.getByLabel('Name').fill(name);
    await form.getByLabel('Seats').fill(String(seats));
    await form.getByRole('button', { name: 'Build' }).click();
  },
  'I send {string} aboard {string}': async (astronaut, spacecraft) => {
    const form = (await page()).locator('#board');
    await form.getByLabel('Spacecraft').selectOption({ label: spacecraft });
    await form.getByLabel('Astronaut').fill(astronaut);
    await form.getByRole('button', { name: 'Board' }).click();
  },

  // The page changes only when the server has answered, which is some time after the click.
  'the list reads': eventually(
    async (lines: DataTable | string[]) => {
      const expected = Array.isArray(lines) ? lines : lines.raw().flat();
      assert.deepEqual(await (await page()).getByRole('listitem').allTextContents(), expected);
    },
    { timeout: 5000 },
  ),
  'the page warns {string}': async (warning) =>
    (await page()).getByRole('alert').getByText(warning).waitFor(),
  'the seat map looks right': async () => {
    matchSnapshot(await (await page()).getByRole('img', { name: 'Seat map' }).screenshot());
  },
});

type WebSteps = typeof steps;

declare module 'fredastaire' {
  interface Steps extends WebSteps {}
}
