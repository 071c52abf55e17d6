import { createHash, randomUUID } from 'node:crypto';
import { basename, join, resolve } from 'node:path';
import { fs, now, wallTime, workingDirectory } from '../../steps/platform';
import type { Frame } from '../../steps/running/frame';
import type { Attachment } from '../../steps/running/subject';
import { learnSecrets } from '../../steps/secrets/environment';
import { maskAll } from '../../steps/secrets/mask';
import { showPath } from '../../steps/site';
import { isMochaCommand } from '../mocha/command';
import { optionsOf } from '../mocha/host';
import type { Runnable } from '../mocha/runnable';
import { recordPlaces } from '../plan/places';
import { plannedRunOf } from '../plan/planned-run';
import { onLateFailure } from '../process/exit';
import {
  isReplayed,
  observe,
  type Addressed,
  type Ending,
  type ObservedCall,
  type Observer,
  type PieceSource,
  type Role,
} from '../run/observers';
import { projectFolder, readOneSetting, settings } from '../settings/settings';
import { since } from './calls';
import { digestOfIds } from './digest';
import { joinParts } from './join';
import { PieceJoiner, takePiece, type Piece } from './pieces';
import { Recorder } from './recorder';
import { plainText } from './text';
import { RECORD_VERSION, type RecordPart, type RunRecord, type RunSummary } from './types';
import { emptySuite } from './walk';

type Write = (record: RunRecord) => void;

/** What a worker hands over. */
interface FileRecord {
  file: string;
  part: RecordPart;
  problems: string[];
}

/** Has `write` called with the record of each run of a root suite. A worker has none, and only hands over. */
export function recordRuns(root: Mocha.Suite, write: Write | undefined): void {
  recordPlaces(root, true);
  const blank = write && blankRecord();
  // Whatever happens from here on, an earlier run's report is not taken for this one's.
  if (blank) write(blank);
  observe(
    root,
    'record',
    (role, mocha) => new RecordObserver(role, mocha, (fill) => blank && write(maskAll(fill(blank)))),
  );
}

class RecordObserver implements Observer<FileRecord> {
  readonly writes = true;
  private runner: Mocha.Runner | undefined = undefined;
  private recorder: Recorder | undefined = undefined;
  private readonly received: FileRecord[] = [];
  private pieces: PieceJoiner | undefined = undefined;
  /** The failures that workers have reported since the last piece. */
  private awaitingPiece: [Runnable, unknown][] = [];
  private hasLostFile = false;
  private readonly startTime = wallTime();
  private readonly started = now();

  constructor(
    private readonly role: Role,
    private readonly mocha: Mocha | undefined,
    private readonly write: (fill: (blank: RunRecord) => RunRecord) => void,
  ) {}

  start(runner: Mocha.Runner): void {
    const recorder = new Recorder(runner);
    this.recorder = recorder;
    this.runner = runner;
    if (this.role !== 'main') return recorder.listen();
    runner.prependListener('fail', (runnable: Runnable, error) => {
      // What comes from a worker is a plain copy, and is in that worker's record.
      if (!('emit' in runnable)) return;
      if (isReplayed(error)) return void this.awaitingPiece.push([runnable, error]);
      // Whatever a worker had reported before it died is in no piece.
      for (const [earlier, its] of this.awaitingPiece.splice(0)) recorder.fail(earlier, its);
      this.hasLostFile ||= runnable.title.startsWith('Uncaught error outside test suite');
      if (runnable.type !== 'test') return recorder.fail(runnable, error);
      recorder.failAttempt(runnable, error);
      recorder.tree.test(runnable).status = 'failed';
    });
    runner.prependListener('retry', (test: Mocha.Test, error: Error) => {
      if ('emit' in test && !isReplayed(error)) recorder.failAttempt(test, error);
    });
  }

  callStarted(call: ObservedCall): void {
    this.recorder?.callStarted(call);
  }

  callEnded(call: ObservedCall, error: Error | undefined): void {
    this.recorder?.callEnded(call, error);
  }

  stepStarted(frame: Frame): void {
    this.recorder?.stepStarted(frame);
  }

  stepEnded(frame: Frame): void {
    this.recorder?.stepEnded(frame);
  }

  attached(attachment: Attachment, frame: Frame): void {
    this.recorder?.attached(attachment, frame);
  }

  handOver(): FileRecord {
    const problems = this.recorder?.attachments.finish() ?? [];
    return { file: this.mocha?.files[0] ?? '', part: this.ownPart(undefined), problems };
  }

  receive(file: FileRecord): void {
    this.received.push(file);
  }

  handOverPiece(addressOf: (item: Addressed) => number): Piece | undefined {
    // The main process masks the record, and must hear of this worker's secrets.
    learnSecrets();
    return this.recorder && takePiece(this.recorder, addressOf);
  }

  receivePiece(piece: Piece, source: PieceSource): void {
    this.pieces ??= this.recorder && new PieceJoiner(this.recorder.tree);
    this.pieces?.add(piece, source);
    this.awaitingPiece = [];
  }

  problem(): string | undefined {
    const own = [...(this.recorder?.attachments.finish() ?? []), ...(this.pieces?.problems ?? [])];
    return [...own, ...this.received.flatMap(({ problems }) => problems)][0];
  }

  finish({ failed, failures, incomplete, problems, warnings }: Ending): void {
    this.recorder?.attachments.finish();
    const order = new Map(this.mocha?.files.map((file, at) => [resolve(workingDirectory(), file), at]));
    const rankOf = ({ file }: FileRecord): number => order.get(resolve(workingDirectory(), file)) ?? 0;
    const parts = this.received.sort((a, b) => rankOf(a) - rankOf(b)).map(({ part }) => part);
    const whole = joinParts([...parts, this.ownPart(incomplete)]);
    const planned = this.mocha && plannedRunOf(this.mocha.suite);
    const reason = incomplete ?? this.lostFiles(planned?.dealsFiles ? (this.mocha?.files.length ?? 0) : 0);
    const isDealt = settings().shard && !planned?.request?.owed;
    const ids = isDealt ? planned?.selection?.ofAllShards.map(({ id }) => id) : undefined;
    const summary = {
      id: randomUUID(),
      start: this.startTime,
      duration: since(this.started),
      failed,
      incomplete: reason && plainText(reason),
      problems: problems.map(plainText),
      fileList: planned && settings().shard && digestOf(planned.listedFiles),
      plan: ids && { digest: digestOfIds(ids), count: ids.length },
      isRerun: planned?.request?.isRerun || undefined,
      isDryRun: this.mocha && optionsOf(this.mocha).dryRun,
    };
    // A rerun may pass the failed tests. The merged run must then still fail for whatever else went wrong.
    const ofTests = this.runner?.failures ?? 0;
    if (ofTests > 0 && failures > ofTests) {
      summary.problems.push('A global teardown failed. The output of the run says why.');
    }
    const write = (): void =>
      this.write((blank) => ({
        ...blank,
        ...whole,
        runs: blank.runs.map((run) => ({ ...run, ...summary })),
        warnings: warnings.map((warning) => ({ ...warning, message: plainText(warning.message) })),
      }));
    write();
    if (!isMochaCommand() || (this.mocha && optionsOf(this.mocha).watch)) return;
    if (failed) {
      return onLateFailure(false, () => {
        summary.problems.push('Something failed after the last test. The output of the run says what.');
        write();
      });
    }
    onLateFailure(true, () => {
      summary.failed = true;
      write();
    });
  }

  /** Under Mocha's `--parallel`, nobody knows the tests of a file that no worker has reported, as after `--bail`. */
  private lostFiles(dealt: number): string | undefined {
    if (this.hasLostFile) return 'A worker gave no results for its file.';
    const count = dealt - this.received.length;
    return count > 0 ? `It has no results for ${count} of its files.` : undefined;
  }

  private ownPart(incomplete: string | undefined): RecordPart {
    const part = this.recorder?.finish(incomplete) ?? emptyPart();
    return this.pieces ? { ...part, definitions: this.pieces.definitions } : part;
  }
}

function digestOf(files: string[]): string {
  const paths = new Set(files.map((file) => showPath(resolve(workingDirectory(), file))));
  return createHash('sha256')
    .update([...paths].sort().join('\n'))
    .digest('hex')
    .slice(0, 16);
}

function emptyPart(): RecordPart {
  return { root: emptySuite(), definitions: [], features: [] };
}

/** The record of a run that has only begun. */
export function blankRecord(): RunRecord {
  const { version } = require('fredastaire/package.json') as { version: string };
  const run: RunSummary = {
    id: randomUUID(),
    start: wallTime(),
    duration: 0,
    failed: true,
    incomplete: 'It is still running, or its process was killed.',
    problems: [],
    shard: shardOf(readOneSetting('shard')?.value),
    host: { fredastaire: version, node: process.versions.node, os: process.platform, cpu: process.arch },
  };
  return {
    version: RECORD_VERSION,
    title: projectName(),
    runs: [run],
    merged: false,
    ...emptyPart(),
    warnings: [],
  };
}

function shardOf(setting = ''): RunSummary['shard'] {
  const [number, count] = setting.split('/').map(Number);
  return number && count ? { number, count } : undefined;
}

function projectName(): string {
  const folder = projectFolder() ?? workingDirectory();
  try {
    const { name } = JSON.parse(fs.readFileSync(join(folder, 'package.json'), 'utf8').trimStart()) as {
      name?: unknown;
    };
    if (typeof name === 'string' && name) return plainText(name);
  } catch {
    // Then its folder names it.
  }
  return plainText(basename(folder)) || 'Tests';
}
