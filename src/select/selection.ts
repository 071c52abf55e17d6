import { stopBeforeRun } from '../mocha/command';
import { optionsOf, type MochaModule } from '../mocha/host';
import { aroundRun, usesWorkers } from '../mocha/run';
import { narrowFiles } from '../run/listed-files';
import { observe } from '../run/observers';
import { recordPlaces } from '../run/places';
import { settings } from '../settings/settings';
import { hasRequest, takeRequest } from './request';
import { RequestedRun } from './requested-run';
import { shardOf, type Shard } from './shard';
import { seedOf, shuffleFiles, shuffleSuite } from './shuffle';
import { tagFilterOf } from './tags';
import { absolutePath, keepTests, type TestFilter } from './tree';

interface Selection {
  tags: TestFilter | undefined;
  shard: Shard | undefined;
  shuffles: boolean;
  /** Under `fredastaire test`. */
  requested: RequestedRun | undefined;
}

type Proceed = () => Mocha.Runner;

/** Decides which tests the runs of a root suite keep, and in what order. */
export function installSelection(host: MochaModule, root: Mocha.Suite): void {
  const fromSettings = readSelection();
  let requested: RequestedRun | undefined;
  root.once('pre-require', (_context, _file, mocha: Mocha) => {
    if (hasRequest(mocha)) recordPlaces(root);
  });
  observe(root, 'request', () => requested);

  aroundRun(host, root, (mocha, proceed) => {
    const request = takeRequest(mocha);
    requested = request && new RequestedRun(mocha, request);
    const selection = { ...fromSettings, requested };
    if (!Object.values(selection).some(Boolean)) return proceed();
    return usesWorkers(mocha)
      ? selectFiles(mocha, selection, proceed)
      : selectTests(mocha, selection, proceed);
  });
}

/** Ends Mocha's command on a bad value, and throws to anyone else. */
export function readSelection(): Omit<Selection, 'requested'> {
  try {
    const { tags, shard, shuffle } = settings();
    return {
      tags: tags && tagFilterOf(tags),
      shard: shard && shardOf(shard),
      shuffles: shuffle?.value ?? false,
    };
  } catch (error) {
    return stopBeforeRun(error);
  }
}

/** In the main process of a parallel run, which loads no file. */
function selectFiles(
  mocha: Mocha,
  { shard, shuffles, requested }: Selection,
  proceed: Proceed,
): Mocha.Runner {
  if (shard) narrowFiles(mocha, shard(mocha.files));
  if (requested) narrowFiles(mocha, requested.chooseFiles(mocha.files));
  if (shuffles) narrowFiles(mocha, shuffleFiles(mocha.files, seedOf(mocha)));
  const runner = proceed();
  return runner.prependOnceListener('end', () => {
    if (optionsOf(mocha).failZero && runner.stats?.tests === 0) runner.failures ||= 1;
  });
}

/** All files have loaded, since any may hold root hooks or steps. */
function selectTests(mocha: Mocha, selection: Selection, proceed: Proceed): Mocha.Runner {
  const { tags, shard, shuffles, requested } = selection;
  const { isWorker, delay } = optionsOf(mocha);
  const root = mocha.suite;
  // A worker was only given a file of the shard.
  const sharded = isWorker ? undefined : shard?.(mocha.files);
  const inShard = sharded && fileFilter(sharded, mocha);
  // Before Mocha applies `.only`, after which a line would select the suite around a test that is gone.
  const choose = (): void => requested?.chooseTests(sharded ?? mocha.files);
  if (delay) root.once('run', choose);
  else choose();

  // A file may have nothing that is selected. Only the main process sees the whole run.
  if (isWorker) optionsOf(mocha).failZero = false;
  const runner = proceed();
  return runner.prependOnceListener('start', () => {
    for (const keeps of [inShard, tags]) if (keeps) keepTests(root, keeps);
    requested?.apply();
    if (shuffles) shuffleSuite(root, seedOf(mocha));
    runner.total = runner.grepTotal(root);
  });
}

function fileFilter(files: string[], mocha: Mocha): TestFilter {
  const paths = new Set(files.map(absolutePath));
  // A test of no file, from a root hook plug-in or a program, goes with the first file.
  return (test) => paths.has(absolutePath(test.file ?? mocha.files[0] ?? ''));
}
