// The timeline as data: for each worker, what it ran and when.
import { nameOf } from '../../record/runs';
import type { AttemptRecord, RunSummary } from '../../record/types';
import { type PlacedTest } from '../../record/walk';
import { groupBy } from '../../text/group-by';

/** An attempt, or several short ones in a row. Times count from the start of its run. */
export interface Bar<Test> {
  /** The test of the bar. For a bar of several attempts it is the first that failed, or else the first. */
  placed: Test;
  start: number;
  end: number;
  hasFailed: boolean;
  count: number;
}

export interface Lane<Test> {
  name: string;
  bars: Bar<Test>[];
  /** A bar for each attempt, however short. */
  attempts: Bar<Test>[];
  /** The time that its attempts took together. */
  busy: number;
}

/** About how many bars all lanes have together. Beyond that, short attempts share one. */
const MAX_BARS = 1500;

export function lanesOf<Test extends PlacedTest>(
  tests: Test[],
  runs: RunSummary[],
): { lanes: Lane<Test>[]; duration: number } {
  const latestFirst = runs.toSorted((a, b) => b.start - a.start);
  const runOf = ({ test }: Test, { start }: AttemptRecord): RunSummary | undefined => {
    const candidates = latestFirst.filter(
      ({ shard }) => !shard || !test.shard || shard.number === test.shard,
    );
    return candidates.find((run) => run.start <= start) ?? candidates.at(-1);
  };
  const all = tests.flatMap((placed) =>
    placed.test.attempts.flatMap((attempt) => {
      const run = runOf(placed, attempt);
      if (attempt.worker === undefined || !run) return [];
      const start = Math.max(0, attempt.start - run.start);
      const bar = {
        placed,
        start,
        end: start + attempt.duration,
        hasFailed: attempt.errors.length > 0,
        count: 1,
      };
      return { run, worker: attempt.worker, bar };
    }),
  );
  all.sort(
    (a, b) => runs.indexOf(a.run) - runs.indexOf(b.run) || a.worker - b.worker || a.bar.start - b.bar.start,
  );

  const duration = all.reduce((latest, { bar }) => Math.max(latest, bar.end), 1);
  const groups = [...groupBy(all, ({ run, worker }) => `${run.id} ${worker}`).values()];
  const least = all.length > MAX_BARS ? (duration * groups.length) / MAX_BARS : 0;
  const lanes = groups.flatMap((group) => {
    const [first] = group;
    if (!first) return [];
    const bars = group.map(({ bar }) => bar);
    return {
      name: runs.length > 1 ? `${nameOf(first.run)}, worker ${first.worker}` : `Worker ${first.worker}`,
      busy: bars.reduce((sum, { start, end }) => sum + end - start, 0),
      attempts: bars,
      bars: joined(bars, least),
    };
  });
  return { lanes, duration };
}

/** Joins the bars that start less than `least` after another. */
function joined<Test>(bars: Bar<Test>[], least: number): Bar<Test>[] {
  const kept: Bar<Test>[] = [];
  for (const bar of bars) {
    const last = kept.at(-1);
    if (!last || bar.start - last.start >= least || bar.end - bar.start >= least) {
      kept.push({ ...bar });
      continue;
    }
    if (bar.hasFailed && !last.hasFailed) last.placed = bar.placed;
    last.hasFailed ||= bar.hasFailed;
    last.end = Math.max(last.end, bar.end);
    last.count++;
  }
  return kept;
}
