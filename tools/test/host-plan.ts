import fs from 'node:fs';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { integrationTests, repository } from './test-files';

export const MOCHA_MAJORS = ['10', '11', '12'] as const;
export const NODE_MAJORS = ['20', '22', '24'] as const;

export interface HostRun {
  mocha: (typeof MOCHA_MAJORS)[number];
  node: (typeof NODE_MAJORS)[number];
  tests: string[];
}

/** Between them they have each Mocha and each Node. `npm test` is Mocha 12 on the repository's own Node. */
const FULL_HOSTS = ['10 20', '11 22', '12 24'];
/** What a pair of versions may break that neither breaks alone: loading, workers and reporters. */
const SHORT_SET = ['test/package.test.ts', 'test/declare/loading.test.ts', 'test/mocha/flags.test.ts'];

/** What the arguments ask for. `isWhole` says that they narrow nothing down. Throws on one that means nothing. */
export function planHosts(args: string[]): { runs: HostRun[]; isWhole: boolean } {
  const { values, positionals } = parseArgs({
    args,
    options: { all: { type: 'boolean' } },
    allowPositionals: true,
  });
  const mochas = MOCHA_MAJORS.filter((major) => positionals.includes(major));
  const nodes = NODE_MAJORS.filter((major) => positionals.includes(major));
  const paths = positionals.filter((arg) => ![...mochas, ...nodes].some((major) => major === arg));
  // Beside a path that is there, Mocha would only warn.
  const missing = [...paths, ...SHORT_SET].find((name) => !fs.existsSync(path.resolve(repository, name)));
  if (missing !== undefined) {
    throw new Error(
      `"${missing}" is no test's path, no Mocha (${MOCHA_MAJORS.join(', ')}) and no Node (${NODE_MAJORS.join(', ')}).`,
    );
  }

  const isWhole = positionals.length === 0;
  const full = paths.length > 0 ? paths : integrationTests();
  const runs = (nodes.length > 0 ? nodes : NODE_MAJORS).flatMap((node) =>
    (mochas.length > 0 ? mochas : MOCHA_MAJORS).map((mocha) => {
      const isShort = isWhole && !values.all && !FULL_HOSTS.includes(`${mocha} ${node}`);
      return { mocha, node, tests: isShort ? SHORT_SET : full };
    }),
  );
  return { runs, isWhole };
}
