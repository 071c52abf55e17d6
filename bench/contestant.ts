import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const repository = path.resolve(__dirname, '..');

/** A project and a command, and what shows that the command really did the work. */
export interface Contestant {
  files: Record<string, string>;
  args: string[];
  /** What its output must hold. */
  says: RegExp;
  /** How often its steps, hooks or rows must have run. Each adds one to `tally.count`. */
  tally: number;
}

export interface Sample {
  seconds: number;
  megabytes: number;
}

const PROBE = `globalThis.tally = { count: 0 };
process.on('exit', () => require('fs').writeFileSync('probe.json', JSON.stringify([tally.count, process.resourceUsage().maxRSS])));`;

/** Writes a contestant's project, and returns a function that runs it once as a whole process. */
export function prepare({ files, args, says, tally }: Contestant, folder: string): () => Sample {
  for (const [name, text] of Object.entries({ ...files, 'probe.cjs': PROBE })) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
  fs.symlinkSync(path.join(repository, 'node_modules'), path.join(folder, 'node_modules'), 'junction');
  const read = (name: string): string => fs.readFileSync(path.join(folder, name), 'utf8');

  return () => {
    fs.rmSync(path.join(folder, 'probe.json'), { force: true });
    const output = fs.openSync(path.join(folder, 'output.txt'), 'w');
    const started = performance.now();
    const { status } = spawnSync(process.execPath, ['--require', './probe.cjs', ...args], {
      cwd: folder,
      stdio: ['ignore', output, output],
    });
    const seconds = (performance.now() - started) / 1000;
    fs.closeSync(output);

    const [count, kilobytes] = status === 0 ? (JSON.parse(read('probe.json')) as number[]) : [];
    if (count !== tally || !says.test(read('output.txt'))) {
      const facts = `exit code ${status}, ${count} of ${tally} calls`;
      throw new Error(
        `${args.join(' ')} did not pass its workload (${facts}):\n${read('output.txt').slice(-2000)}`,
      );
    }
    return { seconds, megabytes: kilobytes! / 1024 };
  };
}
