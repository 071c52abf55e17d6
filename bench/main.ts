// `npm run bench [words]` runs the workloads whose names hold the words, and prints a Markdown table.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { prepare, type Sample } from './contestant';
import { workloads, type Workload } from './workloads';

function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

/** Who goes first alternates, and each ratio is taken within its pair, so that a drifting machine favours neither. */
function measure(workload: Workload, folder: string): [Sample, Sample][] {
  const contestants = workload.make();
  const ours = prepare(contestants[0], path.join(folder, 'ours'));
  const theirs = prepare(contestants[1], path.join(folder, 'theirs'));
  return Array.from({ length: workload.pairs }, (_, pair): [Sample, Sample] => {
    if (pair % 2 === 0) return [ours(), theirs()];
    const first = theirs();
    return [ours(), first];
  });
}

function row({ name, beside, limit }: Workload, pairs: [Sample, Sample][]): string {
  const cell = (key: keyof Sample, most: number | undefined): string => {
    const ratio = median(pairs.map(([ours, theirs]) => ours[key] / theirs[key]));
    return ratio.toFixed(2) + (most ? ` (${ratio > most ? 'misses' : 'aim'} ${most})` : '');
  };
  const seconds = ([0, 1] as const)
    .map((side) => median(pairs.map((pair) => pair[side].seconds)).toFixed(2))
    .join(' / ');
  return `| ${[name, beside, cell('seconds', limit?.time), cell('megabytes', limit?.memory), seconds, pairs.length].join(' | ')} |`;
}

const words = process.argv.slice(2).join(' ');
const chosen = workloads.filter(({ name }) => name.includes(words));
if (chosen.length === 0) throw new Error(`No workload has "${words}" in its name.`);
const mochaVersion = (require('mocha/package.json') as { version: string }).version;
console.log(
  `Node ${process.versions.node}, Mocha ${mochaVersion}, ${os.availableParallelism()} cores of ${os.cpus()[0]?.model}\n`,
);
console.log(
  '| work | beside | time | peak memory | seconds, ours / theirs | pairs |\n| --- | --- | --- | --- | --- | --- |',
);
for (const workload of chosen) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fredastaire-bench-'));
  try {
    console.log(row(workload, measure(workload, folder)));
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}
