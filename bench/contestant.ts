import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const repository = path.resolve(__dirname, '..');

/** A project and a command, and what shows that the command really did the work. */
export interface Contestant {
  files: Record<string, string>;
  args: string[];
  /** What its output must hold. */
  says: RegExp;
  /** How often its steps, hooks or rows must have run. Each adds one to `tally.count`, or a byte to tally.txt. */
  tally: number;
  /** Whether a run comes first that is not measured, as for what learns from the run before. */
  warmsUp?: boolean;
  /** Whether to take the processor time of its first process, in place of the wall time. */
  countsOwnTime?: boolean;
  /** Whether it measures itself, and writes a `Sample`, or a part of one, to sample.json. */
  measuresItself?: boolean;
  /** The packages that it gets in place of the repository's, such as `@cucumber/cucumber@13.3.0`. */
  installs?: string[];
}

export interface Sample {
  seconds: number;
  megabytes: number;
}

const PROBE = `globalThis.tally = { count: 0 };
if (process.ppid === ${process.pid} && require('worker_threads').isMainThread) process.on('exit', () => {
  const { user, system } = process.cpuUsage();
  require('fs').writeFileSync('probe.json', JSON.stringify([tally.count, process.resourceUsage().maxRSS, (user + system) / 1e6]));
});
else process.on('exit', () => tally.count && require('fs').appendFileSync('tally.txt', '.'.repeat(tally.count)));`;

/** Writes a contestant's project, and returns a function that runs it once as a whole process. */
export function prepare(contestant: Contestant, folder: string): () => Sample {
  const { files, args, says, tally, installs } = contestant;
  for (const [name, text] of Object.entries({ ...files, 'probe.cjs': PROBE })) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
  if (installs) {
    execFileSync('npm', ['install', '--prefix', folder, '--loglevel=error', ...installs], {
      stdio: 'ignore',
    });
  } else fs.symlinkSync(path.join(repository, 'node_modules'), path.join(folder, 'node_modules'), 'junction');
  const read = (name: string): string => fs.readFileSync(path.join(folder, name), 'utf8');

  const run = (): Sample => {
    fs.writeFileSync(path.join(folder, 'tally.txt'), '');
    fs.rmSync(path.join(folder, 'probe.json'), { force: true });
    const output = fs.openSync(path.join(folder, 'output.txt'), 'w');
    const started = performance.now();
    const { status } = spawnSync(process.execPath, ['--require', './probe.cjs', ...args], {
      cwd: folder,
      // tsx reads the whole list of its cache at each start, so other projects' files there would count.
      env: { ...process.env, TMPDIR: folder },
      stdio: ['ignore', output, output],
    });
    const seconds = (performance.now() - started) / 1000;
    fs.closeSync(output);

    const [own = 0, kilobytes = 0, ownTime = 0] =
      status === 0 ? (JSON.parse(read('probe.json')) as number[]) : [];
    const count = own + read('tally.txt').length;
    if (status !== 0 || count !== tally || !says.test(read('output.txt'))) {
      const facts = `exit code ${status}, ${count} of ${tally} calls`;
      throw new Error(
        `${args.join(' ')} did not pass its workload (${facts}):\n${read('output.txt').slice(-2000)}`,
      );
    }
    const sample = { seconds: contestant.countsOwnTime ? ownTime : seconds, megabytes: kilobytes / 1024 };
    return {
      ...sample,
      ...(contestant.measuresItself && (JSON.parse(read('sample.json')) as Partial<Sample>)),
    };
  };
  if (contestant.warmsUp) run();
  return run;
}
