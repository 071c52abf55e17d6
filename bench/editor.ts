// `npm run bench:editor` times the language server on 2,000 definitions and 10,000 scenarios, as an editor sees it.
// Its figures are waits within one process, so they do not fit the pairs of whole runs in main.ts.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { Client } from '../test/lsp/client';
import { scratchFolder } from '../tools/test/scratch';
import { scenarios } from './scenarios';

const DEFINITIONS = 2000;
const RELOADS = Number(process.env.RELOADS ?? 100);
const COMMAND = 'node_modules/fredastaire/dist/src/cli/main.js';
const FEATURE = 'features/0.feature';

function writeProject(): string {
  const folder = scratchFolder();
  const [{ files }] = scenarios(DEFINITIONS);
  const mocharc = JSON.stringify({ require: 'steps.js', spec: 'features/*.feature' });
  fs.mkdirSync(path.join(folder, 'features'));
  for (const [name, text] of Object.entries({ ...files, '.mocharc.json': mocharc })) {
    fs.writeFileSync(path.join(folder, name), text);
  }
  fs.symlinkSync(path.resolve(__dirname, '../node_modules'), path.join(folder, 'node_modules'), 'junction');
  return folder;
}

async function time(work: () => unknown): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

async function waits(name: string, work: (round: number) => Promise<unknown>): Promise<void> {
  const all: number[] = [];
  for (let round = 0; round < 41; round++) all.push(await time(() => work(round)));
  const verdict = median(all) > 100 ? 'misses' : 'aim';
  console.log(
    `| ${name} | ${median(all).toFixed(0)} ms (${verdict} 100), the slowest ${Math.max(...all).toFixed(0)} ms |`,
  );
}

/** The megabytes of a process and of each of its children, by their ids. */
function family(parent: number): Map<number, number> {
  const lines = execFileSync('ps', ['-A', '-o', 'pid=,ppid=,rss='], { encoding: 'utf8' }).trim().split('\n');
  const all = lines.map((line) => line.trim().split(/\s+/).map(Number) as [number, number, number]);
  return new Map(
    all.filter(([pid, ppid]) => pid === parent || ppid === parent).map(([pid, , rss]) => [pid, rss / 1024]),
  );
}

async function main(): Promise<void> {
  const folder = writeProject();
  const server = spawn(process.execPath, [COMMAND, 'lsp', '--stdio'], { cwd: folder });
  const client = new Client(server, folder);
  await client.initialize({ textDocument: { completion: { completionItem: { snippetSupport: true } } } });
  const [feature, steps] = [client.textOf(FEATURE), client.textOf('steps.js')];
  for (const name of [FEATURE, 'steps.js']) {
    client.type(name);
    assert.deepEqual(await client.diagnostics(name), []);
  }

  console.log(`Node ${process.versions.node}\n\n| work | result |\n| --- | --- |`);
  // Each keystroke makes a new undefined text, whose advice is not known yet.
  const typed = (round: number): string =>
    `I put 3 items in a basket that is too small for them`.slice(0, round + 9);
  const keystroke = (round: number): void => client.type(FEATURE, `${feature}\n    And ${typed(round)}`);
  await waits('diagnostics after a keystroke', async (round) => {
    keystroke(round);
    assert.equal((await client.diagnostics(FEATURE)).length, 1);
  });
  await waits('completion after a keystroke', async (round) => {
    keystroke(round);
    assert.equal(
      (await client.ask('completion', FEATURE, `99\n    And ${typed(round)}`)).length,
      DEFINITIONS,
    );
  });
  await waits('going to a definition', async (round) => {
    assert.equal((await client.ask('definition', FEATURE, `Given account ${round} is`)).length, 1);
  });

  // A reload has ended when the new definition is dimmed, which takes every feature.
  const reload = async (round: number): Promise<void> => {
    client.save('steps.js', steps.replace('\n', `\n'step ${round}': () => {},\n`));
    await client.diagnostics('steps.js', (found) => found[0]?.message === `Unused step "step ${round}"`);
  };
  const check = (): void =>
    assert.match(
      execFileSync(process.execPath, [COMMAND, 'check'], { cwd: folder, encoding: 'utf8' }),
      /1 unused/,
    );
  const ratios: number[] = [];
  const megabytes: [server: number, all: number][] = [];
  const seen = new Set<number>();
  for (let round = 0; round < RELOADS; round++) {
    const ours = await time(() => reload(round));
    if (round < 7) ratios.push(ours / (await time(check)));
    const sizes = family(server.pid!);
    for (const pid of sizes.keys()) seen.add(pid);
    megabytes.push([sizes.get(server.pid!)!, [...sizes.values()].reduce((a, b) => a + b)]);
  }
  console.log(
    `| a reload, beside \`check\` | ${median(ratios).toFixed(2)} (${median(ratios) > 1.3 ? 'misses' : 'aim'} 1.3) |`,
  );
  for (const [at, name] of ['the server', 'the server and its children'].entries()) {
    const [first, last] = [megabytes.slice(0, 10), megabytes.slice(-10)].map((some) =>
      median(some.map((each) => each[at]!)).toFixed(0),
    );
    console.log(
      `| memory of ${name}, in the first and last 10 of ${RELOADS} reloads | ${first} MB, ${last} MB |`,
    );
  }

  assert.equal(await client.stop(), 0);
  await new Promise((resolve) => setTimeout(resolve, 1000));
  const states = execFileSync('ps', ['-A', '-o', 'pid=,stat='], { encoding: 'utf8' }).matchAll(
    /(\d+) +[^Z\s]/g,
  );
  const left = [...states].filter(([, pid]) => seen.has(Number(pid)));
  console.log(`| processes left, of the ${seen.size} that were seen | ${left.length} |`);
}

void main();
