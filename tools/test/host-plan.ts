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
const MAIN_HOSTS = ['10 20', '11 22', '12 24'];

/** What every host runs, since a pair of versions may break it where neither does alone. */
const ON_EVERY_HOST = {
  'test/package.test.ts': 'how Mocha and Node find the package and its reporters',
  'test/declare/loading.test.ts': 'each pair chooses between require and import in its own way',
  'test/mocha/flags.test.ts': "Mocha's flags, with its pool of workers",
};

/** What the main hosts run too: the files whose subject is Mocha or Node. The rest test our own code, which is the same on each. */
const ON_MAIN_HOSTS = {
  'test/mocha/as-bdd.slow.ts': 'each Mocha walks suites, hooks and tests a little differently',
  'test/mocha/as-bdd.test.ts': "plug-ins and reporters that reach into Mocha's classes",
  'test/mocha/members.test.ts': 'the private members of Mocha that we use',
  'test/mocha/watch.test.ts': "Mocha's own --watch",
  'test/mocha/watch.slow.ts': "Mocha's own --watch with each loader",
  'test/mocha/worker-end.test.ts': 'how Mocha ends the workers of --parallel',
  'test/mocha/wrapped-functions.test.ts': 'how Mocha calls the function of a hook or test',
  'test/cli/mocha-flags.test.ts': 'how Mocha parses its command line and its configuration',
  'test/cucumber/loading.test.ts': "Node's hooks for resolving modules",
  'test/declare/step-files.test.ts': "Mocha's and Node's caches of modules",
  'test/fixtures/fixtures.test.ts': "a fixture takes over Mocha's timer",
  'test/projects/projects.test.ts': "a project copies Mocha's tree",
  'test/reports/annotations.test.ts': "Mocha's reporter for GitHub, and its way of shortening stacks",
  'test/snapshots/stored.test.ts': 'names and values must be written alike on each Node',
  'test/lsp/loading.test.ts': 'loaders, and the types that Node strips by itself',
  'test/plan/lines.test.ts': "the lines in Node's stack traces, with each loader",
  'test/run/exit.test.ts': 'how Mocha and Node end a process and set its exit code',
  'test/run/failures.test.ts': 'what Mocha does with the tests behind a failed hook',
  'test/run/global-setup.test.ts': 'how Mocha runs global fixtures',
  'test/run/signals.test.ts': "Mocha's own listeners for signals",
  'test/run/stray-errors.test.ts': 'how Mocha and Node treat uncaught errors and rejections',
  'test/workers/workers.test.ts': "Mocha's options and reporters on our workers",
  'test/workers/late-specs.test.ts': "a spec that loads while Mocha's runner is running",
  'test/affected/watch.test.ts': 'how Node and its loaders resolve modules and start threads',
};

const SHORT_SET = Object.keys(ON_EVERY_HOST);
const MAIN_SET = [...SHORT_SET, ...Object.keys(ON_MAIN_HOSTS)];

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
  const missing = [...paths, ...MAIN_SET].find((name) => !fs.existsSync(path.resolve(repository, name)));
  if (missing !== undefined) {
    throw new Error(
      `"${missing}" is no test's path, no Mocha (${MOCHA_MAJORS.join(', ')}) and no Node (${NODE_MAJORS.join(', ')}).`,
    );
  }

  const isWhole = positionals.length === 0;
  function testsOn(host: string): string[] {
    if (paths.length > 0) return paths;
    if (values.all) return integrationTests();
    return isWhole && !MAIN_HOSTS.includes(host) ? SHORT_SET : MAIN_SET;
  }
  const runs = (nodes.length > 0 ? nodes : NODE_MAJORS).flatMap((node) =>
    (mochas.length > 0 ? mochas : MOCHA_MAJORS).map((mocha) => ({
      mocha,
      node,
      tests: testsOn(`${mocha} ${node}`),
    })),
  );
  return { runs, isWhole };
}
