import { appendFile, mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { addSteps, cleanup, world } from 'fredastaire/steps';

addSteps({
  'a draft of the release notes': async () => {
    const folder = await mkdtemp(join(tmpdir(), 'notes-'));
    cleanup(() => rm(folder, { recursive: true }));
    world.draft = join(folder, 'notes.md');
  },
  'I add the heading {string}': (text) => appendFile(world.draft, `# ${text}\n`),
  'I add the item {string}': (text) => appendFile(world.draft, `- ${text}\n`),
  'the draft mentions {word}': async (word) => (await readFile(world.draft, 'utf8')).includes(word),
  'I print the draft': async () => console.log(await readFile(world.draft, 'utf8')),
});
