// How the events of a run become its record:
//   1. Where tests run, a `Recorder` emits their attempts and steps.
//   2. Where the plan is, those are put into the tree of its suites, which is emitted in the end.
//   3. In the main process, the trees are joined, and get the summary of the run.
import { createHash, randomUUID } from 'node:crypto';
import { basename, join, resolve } from 'node:path';
import { fs, now, wallTime, workingDirectory } from '../../steps/platform';
import { maskAll } from '../../steps/secrets/mask';
import { showPath } from '../../steps/site';
import { isMochaCommand } from '../mocha/command';
import { optionsOf } from '../mocha/host';
import { recordPlaces } from '../plan/places';
import { plannedRunOf } from '../plan/planned-run';
import { verdict } from '../process/verdict';
import type { RecordEvent } from '../run/events';
import { onRun, type Ending, type Follower, type RunContext } from '../run/observers';
import { projectsOf } from '../settings/projects';
import { projectFolder, readOneSetting, settings } from '../settings/settings';
import { since } from './calls';
import { digestOfIds } from './digest';
import { DefinitionList, joinParts } from './join';
import { Places } from './places';
import { Recorder, stepsIn } from './recorder';
import { plainText } from './text';
import { Tree } from './tree';
import { RECORD_VERSION, type RunRecord, type RunSummary } from './types';
import { emptySuite, visitSteps } from './walk';

/** Has `write` called with the record of each run of a root suite. A worker writes none. */
export function recordRuns(root: Mocha.Suite, write: ((record: RunRecord) => void) | undefined): void {
  recordPlaces(root, true);
  const blank = write && blankRecord();
  // Whatever happens from here on, an earlier run's report is not taken for this one's.
  if (blank) write(blank);
  onRun(root, (run) => {
    run.observe(new Recorder(root, run));
    if (run.role.ownsPlan) buildTree(root, run);
    if (blank) run.follow(new RecordWriter(run, (fill) => write(maskAll(fill(blank)))));
  });
}

function buildTree(root: Mocha.Suite, run: RunContext): void {
  const tree = new Tree(root, new Places());
  const definitions = new DefinitionList();
  run.events.on('recorded', (recorded) => {
    const moved = new Map(
      Object.entries(recorded.definitions).map(([from, each]) => [Number(from), definitions.indexOf(each)]),
    );
    visitSteps(stepsIn(recorded), (step) => {
      if (step.definition !== undefined) step.definition = moved.get(step.definition);
    });
    tree.add(recorded, run.addresses);
  });
  run.observe({
    close() {
      const part = { root: tree.finish(), definitions: definitions.all, features: tree.features() };
      run.events.emit({ type: 'record', file: run.role.isMain ? undefined : run.mocha?.files[0], part });
    },
  });
}

class RecordWriter implements Follower {
  private readonly mocha: Mocha | undefined;
  private readonly parts: RecordEvent[] = [];
  private hasLostFile = false;
  private readonly startTime = wallTime();
  private readonly started = now();

  constructor(
    { mocha, events }: RunContext,
    private readonly write: (fill: (blank: RunRecord) => RunRecord) => void,
  ) {
    this.mocha = mocha;
    events.on('record', (part) => this.parts.push(part));
    events.on(
      'hook failure',
      ({ title }) => (this.hasLostFile ||= title.startsWith('Uncaught error outside test suite')),
    );
  }

  finish({ failed, incomplete, problems, warnings }: Ending): void {
    const files = this.mocha?.files ?? [];
    const order = new Map(files.map((file, at) => [resolve(workingDirectory(), file), at]));
    const rankOf = ({ file }: RecordEvent): number =>
      file === undefined ? files.length : (order.get(resolve(workingDirectory(), file)) ?? 0);
    const whole = joinParts(this.parts.sort((a, b) => rankOf(a) - rankOf(b)).map(({ part }) => part));
    const planned = this.mocha && plannedRunOf(this.mocha.suite);
    const reason = incomplete ?? planned?.partial ?? this.lostFiles(planned?.dealsFiles ? files.length : 0);
    const isDealt = settings().shard && !planned?.request?.rerunList;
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
      return verdict.onLateFailure(false, () => {
        summary.problems.push('Something failed after the last test. The output of the run says what.');
        write();
      });
    }
    verdict.onLateFailure(true, () => {
      summary.failed = true;
      write();
    });
  }

  /** Under Mocha's `--parallel`, nobody knows the tests of a file that no worker has reported, as after `--bail`. */
  private lostFiles(dealt: number): string | undefined {
    if (this.hasLostFile) return 'A worker gave no results for its file.';
    const count = dealt - this.parts.filter(({ file }) => file !== undefined).length;
    return count > 0 ? `It has no results for ${count} of its files.` : undefined;
  }
}

function digestOf(files: string[]): string {
  const paths = new Set(files.map((file) => showPath(resolve(workingDirectory(), file))));
  return createHash('sha256')
    .update([...paths].sort().join('\n'))
    .digest('hex')
    .slice(0, 16);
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
    projects: projectsOfRun(),
    host: { fredastaire: version, node: process.versions.node, os: process.platform, cpu: process.arch },
  };
  return {
    version: RECORD_VERSION,
    title: projectName(),
    runs: [run],
    merged: false,
    root: emptySuite(),
    definitions: [],
    features: [],
    warnings: [],
  };
}

function projectsOfRun(): RunSummary['projects'] {
  try {
    const projects = projectsOf({ projects: readOneSetting('projects'), project: readOneSetting('project') });
    return projects && { chosen: projects.chosen.map(({ name }) => name), all: projects.all };
  } catch {
    // The run stops for that, with its own message.
    return undefined;
  }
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
