import assert from 'node:assert/strict';
import { across, lazy, step } from 'fredastaire';

const everywhere = lazy((world) => across(world.targets, { concurrency: 2 }));

describe('A roll-out', () => {
  given('the targets north, east, south');
  when('release 1.4.0 is unpacked', everywhere);
  // This starts only when every target has the release.
  and('release 1.4.0 is switched on', everywhere);
  thus('release 1.4.0 is live', everywhere);
});

describe('A roll-out that meets a locked target', () => {
  given('the targets north, east, south');
  and('the target is locked', 'east');

  it('names that target', async () => {
    await assert.rejects(step('release 1.4.0 is unpacked', everywhere), {
      message: /^1 of 3 targets failed:\s+'east': .*locked for maintenance/s,
    });
  });
});
