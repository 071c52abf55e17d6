import { digestOfIds } from './digest';
import { skipDryPasses } from './dry-run';
import { commonPlan, dealtTests, testsOf } from './gaps';
import { joinParts, joinRoots } from './join';
import { applyRerun } from './rerun';
import { byProjects, firstRuns, whyLeftOut } from './runs';
import { RECORD_VERSION, type RunRecord, type SuiteRecord } from './types';
import { allTests, distinct, titlePath } from './walk';

/**
 * Joins the records of shards, and lays those of reruns over them. The records are used up. One that is given twice is
 * noted twice, and its tests count once.
 */
export function mergeRecords(records: RunRecord[]): RunRecord {
  for (const record of records) prepare(record);
  const first = firstRuns(records.flatMap((record) => record.runs));
  const isFirst = (record: RunRecord): boolean => record.runs.some((run) => first.includes(run));
  const shards = records.filter(isFirst).sort((a, b) => shardOf(a) - shardOf(b));
  const reruns = records.filter((record) => !isFirst(record)).sort((a, b) => startOf(a) - startOf(b));
  for (const rerun of reruns) findShardOf(rerun, shards);
  const ordered = [...shards, ...reruns];
  const counted = distinct(ordered, (record) => record.runs.map((run) => run.id).join());

  const { definitions, features } = joinParts(counted);
  const root = joinRoots(counted.filter(isFirst).map((record) => record.root));
  for (const rerun of counted.filter((record) => !isFirst(record))) {
    if (!rerun.runs.some((run) => whyLeftOut(run, first))) layOver(root, rerun);
  }
  const tests = allTests(root);
  const areOthers = byProjects(first).flatMap((group) => {
    const plan = commonPlan(group);
    const dealt = dealtTests(testsOf(group, tests));
    // Tests that are missing are a gap of their own.
    return plan && dealt.size >= plan.count ? plan.digest !== digestOfIds(dealt.keys()) : [];
  });
  const warnings = ordered.flatMap((record) => record.warnings);
  return {
    version: RECORD_VERSION,
    title: [...new Set(ordered.map((record) => record.title))].join(', '),
    runs: ordered.flatMap((record) => record.runs),
    merged: true,
    hasOtherTests: areOthers.length > 0 ? areOthers.includes(true) : undefined,
    root,
    definitions,
    features,
    warnings: distinct(warnings, ({ code, file, line, message }) => `${code} ${file}:${line} ${message}`),
  };
}

/** A rerun that was not given `--shard` is still that of one shard, if that shard alone has its tests. */
function findShardOf(rerun: RunRecord, shards: RunRecord[]): void {
  const [run, other] = rerun.runs;
  if (!run || other || run.shard) return;
  const ids = new Set(allTests(rerun.root).flatMap(({ test }) => test.id ?? []));
  const holders = shards.flatMap((record) =>
    allTests(record.root)
      .filter(({ test }) => test.id && ids.has(test.id))
      .map(({ test }) => record.runs.find(({ shard }) => shard && shard.number === test.shard)?.shard),
  );
  if (holders.length === ids.size && new Set(holders).size === 1) run.shard = holders[0];
}

function layOver(root: SuiteRecord, rerun: RunRecord): void {
  const [ambiguous] = applyRerun(root, rerun.root);
  if (ambiguous) for (const run of rerun.runs) run.ambiguousTest = titlePath(ambiguous);
}

/** Notes what can no longer be told once the tests of several runs are in one tree. */
function prepare(record: RunRecord): void {
  skipDryPasses(record);
  const tests = allTests(record.root).map(({ test }) => test);
  const hadFailures = tests.some(({ status }) => status === 'failed' || status === 'notRun');
  for (const run of record.runs) run.hadFailures ??= hadFailures;
  const [run, other] = record.runs;
  if (run?.shard && !other) for (const test of tests) test.shard = run.shard.number;
}

function shardOf({ runs }: RunRecord): number {
  return runs[0]?.shard?.number ?? 0;
}

function startOf({ runs }: RunRecord): number {
  return runs[0]?.start ?? 0;
}
