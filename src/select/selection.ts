import { relative, resolve, sep } from 'node:path';
import { parse } from '@cucumber/tag-expressions';
import { codedError, messageOf } from '../../steps/errors';
import { optionsOf, type MochaModule } from '../mocha/host';
import { allowZero, aroundRun, isMochaCommand, usesWorkers } from '../mocha/run';
import { testMark } from '../run/marks';

const TAG = /(?<=^|\s)@[\p{L}\p{N}_]+(?:[-:./=]+[\p{L}\p{N}_]+)*/gu;

type TagFilter = (tags: string[]) => boolean;
type Shard = (files: string[]) => string[];

/** Applies `FREDASTAIRE_TAGS` and `FREDASTAIRE_SHARD` to the runs of a root suite. */
export function installSelection(host: MochaModule, root: Mocha.Suite): void {
  const { tags, shard } = readVariables();
  if (!tags && !shard) return;
  aroundRun(host, root, (mocha, proceed) => {
    const options = optionsOf(mocha);
    if (usesWorkers(mocha)) {
      if (shard) mocha.files = shard(mocha.files);
      const runner = proceed();
      return runner.once('end', () => {
        if (options.failZero && runner.stats!.tests === 0) runner.failures ||= 1;
      });
    }
    // All files load, since any may hold root hooks or steps. A worker was only given files of the shard.
    const files =
      shard && !options.isWorker ? new Set(shard(mocha.files).map((file) => resolve(file))) : undefined;
    const runner = proceed();
    if (options.isWorker) allowZero(runner);
    // By then `.only` has been applied and, under --delay, all is declared.
    return runner.prependOnceListener('start', () => {
      // A test of no file, from a root hook plug-in or a program, goes with the first file.
      const inShard = (test: Mocha.Test): boolean =>
        !files || files.has(resolve(test.file ?? mocha.files[0] ?? ''));
      select(root, [], inShard, tags);
      runner.total = runner.grepTotal(root);
    });
  });
}

function select(
  suite: Mocha.Suite,
  outer: string[],
  inShard: (test: Mocha.Test) => boolean,
  tags?: TagFilter,
): void {
  const inherited = [...outer, ...tagsIn(suite.title)];
  suite.tests = suite.tests.filter(
    (test) =>
      inShard(test) &&
      (!tags || tags([...inherited, ...tagsIn(test.title), ...(testMark(test)?.tags ?? [])])),
  );
  for (const child of suite.suites) select(child, inherited, inShard, tags);
}

function tagsIn(title: string): string[] {
  return title.normalize().match(TAG) ?? [];
}

function readVariables(): { tags: TagFilter | undefined; shard: Shard | undefined } {
  const tags = process.env.FREDASTAIRE_TAGS?.trim();
  const shard = process.env.FREDASTAIRE_SHARD?.trim();
  try {
    return { tags: tags ? parseTags(tags) : undefined, shard: shard ? parseShard(shard) : undefined };
  } catch (error) {
    if (!isMochaCommand()) throw error;
    // Mocha's command would print a stack trace for what is a slip in a variable.
    console.error(`Error: ${messageOf(error)}`);
    return process.exit(1);
  }
}

function parseTags(source: string): TagFilter {
  const refuse = (problem: string): never => {
    const example = "Write it like '@api and not @slow'.";
    throw codedError(
      'INVALID_SELECTION',
      `FREDASTAIRE_TAGS=${JSON.stringify(source)} is not valid: ${problem} ${example}`,
    );
  };
  // No tag lacks its @, so such a word would quietly keep all tests, or none.
  const bare = source.match(/(?:\\.|[^\s()])+/g)?.find((word) => !/^(@.|(and|or|not)$)/.test(word));
  if (bare) refuse(`"${bare}" is no tag.`);
  try {
    const expression = parse(source.normalize());
    return (tags) => expression.evaluate(tags);
  } catch (error) {
    return refuse(messageOf(error).replace(/^.*syntax error: /s, ''));
  }
}

/** Files are dealt out in the order of their paths from the working directory, which is the same on every machine. */
function parseShard(source: string): Shard {
  const [number, count] = (/^(\d+)\/(\d+)$/.exec(source) ?? []).slice(1).map(Number);
  if (!number || !count || number > count) {
    const advice = 'Write it like 2/8, for the second of eight, counting from 1.';
    throw codedError(
      'INVALID_SELECTION',
      `FREDASTAIRE_SHARD=${JSON.stringify(source)} is not valid. ${advice}`,
    );
  }
  const keyOf = (file: string): string => relative('', file).replaceAll(sep, '/').normalize();
  return (files) => {
    const mine = new Set([...new Set(files.map(keyOf))].sort().filter((_, at) => at % count === number - 1));
    return files.filter((file) => mine.has(keyOf(file)));
  };
}
