// Why the reports that `merge` was given do not add up to one whole run. The page runs this in a browser.
import { groupBy } from '../text/group-by';
import { byProjects, commitsOf, firstRuns, nameOf, ofProjects, shortCommit, whyLeftOut } from './runs';
import type { RunRecord, RunSummary } from './types';
import { allTests, projectOfTest, titlePath, type PlacedTest } from './walk';

/** How many missing shards, or repeated tests, are named. */
const MAX_NAMED = 20;

export function gapsIn(record: RunRecord): string[] {
  const { runs } = record;
  const tests = allTests(record.root);
  const first = firstRuns(runs);
  const ofGroup = (group: RunSummary[]): string[] => {
    const missing = missingShards(group);
    // Either of those explains why tests are missing or repeated.
    const isComparable = missing.length + mismatchedShards(first).length === 0;
    return isComparable ? wrongTests(group, testsOf(group, tests), record.hasOtherTests) : missing;
  };
  return [
    ...missingProjects(first, record.expectedProjects),
    ...byProjects(first).flatMap(ofGroup),
    ...misfitsIn(runs),
    ...(tests.length === 0 ? ['The reports hold no test. Check the files, tags and other filters.'] : []),
  ];
}

/** Why these runs do not belong together. No further report could mend that. */
export function misfitsIn(runs: RunSummary[]): string[] {
  const first = firstRuns(runs);
  const reruns = runs.filter((run) => !first.includes(run));
  return [
    ...mismatchedShards(first),
    ...repeatedRuns(reruns, false),
    ...runs.filter((run) => run.isDryRun).map((run) => `${nameOf(run)} was a dry run.`),
    ...reruns.flatMap((run) => {
      const reason = whyLeftOut(run, first);
      return reason ? `${nameOf(run)} ${reason}, so its results are left out.` : [];
    }),
    ...reruns
      .filter((run) => run.ambiguousTest !== undefined)
      .map(
        (run) =>
          `${nameOf(run)} fits several runs, which all have the test "${run.ambiguousTest}". ` +
          'Merge it with its own first run alone, and then merge the result with the others.',
      ),
  ];
}

function mismatchedShards(first: RunSummary[]): string[] {
  const groups = byProjects(first);
  return [
    ...repeatedRuns(first, true),
    ...differentCommits(first),
    ...groups.flatMap(differentLists),
    ...repeatedProjects(groups),
  ];
}

function missingProjects(runs: RunSummary[], expected: string[] | undefined): string[] {
  const all = [...new Set(runs.flatMap(({ projects }) => projects?.all ?? []))];
  const present = new Set(runs.flatMap(({ projects }) => projects?.chosen ?? []));
  return [...new Set(expected ?? all)]
    .filter((name) => !present.has(name))
    .map((name) =>
      all.includes(name)
        ? `The project ${name} is missing. If that is meant, name the others with --project.`
        : `There is no project "${name}". The reports know ${all.join(', ') || 'none'}.`,
    );
}

/** Shards that have chosen different projects were dealt differently, so they must have no project in common. */
function repeatedProjects(groups: RunSummary[][]): string[] {
  const names = groups.flatMap((group) => group.find(({ shard }) => shard)?.projects?.chosen ?? []);
  return [...new Set(names.filter((name, at) => names.indexOf(name) < at))].map(
    (name) =>
      `The project ${name} is in shards that have chosen different projects. Give all its shards the same --project.`,
  );
}

/** The tests of a group from `byProjects`. */
export function testsOf([run]: RunSummary[], tests: PlacedTest[]): PlacedTest[] {
  const chosen: (string | undefined)[] = run?.projects?.chosen ?? [undefined];
  return tests.filter((test) => chosen.includes(projectOfTest(test)));
}

function differentCommits(runs: RunSummary[]): string[] {
  const shards = runs.filter((run) => run.shard);
  const commits = commitsOf(shards);
  if (commits.length < 2) return [];
  const parts = commits.map((commit) => {
    const own = shards.filter((run) => run.ci?.commit === commit);
    const names = own.map(({ shard }) => `${shard?.number}/${shard?.count}`);
    return `${names.join(', ')} of ${shortCommit(commit)}`;
  });
  return [`The shards are of different commits: ${parts.join('; ')}. Run all of them on one commit.`];
}

/** A shard may be rerun several times, but has only one first run. */
function repeatedRuns(runs: RunSummary[], byShard: boolean): string[] {
  const same = groupBy(runs, (run) => (byShard && run.shard ? nameOf(run) : run.id));
  return [...same.values()].flatMap(([first, ...others]) => {
    if (!first || others.length === 0) return [];
    return `${nameOf(first)} is there ${others.length === 1 ? 'twice' : `${others.length + 1} times`}.`;
  });
}

function missingShards(runs: RunSummary[]): string[] {
  const shards = runs.flatMap((run) => run.shard ?? []);
  const of = runs[0] ? ofProjects(runs[0]) : '';
  return [...groupBy(shards, (shard) => shard.count)].flatMap(([count, found]) => {
    const present = new Set(found.map((shard) => shard.number));
    const missing: string[] = [];
    for (let number = 1; number <= count && missing.length < MAX_NAMED; number++) {
      if (!present.has(number)) missing.push(`${number}/${count}`);
    }
    if (missing.length === 0) return [];
    if (missing.length === 1) return `Shard ${missing[0]}${of} is missing.`;
    const more = count - present.size - missing.length;
    return `Shards ${missing.join(', ')}${more > 0 ? ` and ${more} more` : ''}${of} are missing.`;
  });
}

function differentLists(runs: RunSummary[]): string[] {
  if (new Set(runs.flatMap((run) => run.fileList ?? [])).size > 1) {
    return ['The shards were dealt from different lists of files, so a file may be in none of them.'];
  }
  if (new Set(runs.flatMap((run) => run.plan?.digest ?? [])).size > 1) {
    return [
      'The shards were dealt from different lists of tests, so a test may be in none of them. ' +
        'Give each shard the same files and filters, and titles that are the same in every run.',
    ];
  }
  return [];
}

/** The tests that shards were dealt, by id. One that a hook declared later is in no shard's plan. */
export function dealtTests(tests: PlacedTest[]): Map<string, PlacedTest[]> {
  const dealt = tests.filter(({ test }) => test.id && test.shard && !test.isLate);
  return groupBy(dealt, ({ test }) => test.id ?? '');
}

/** The plan that all shards share, if each has one and ran to its end. */
export function commonPlan(runs: RunSummary[]): RunSummary['plan'] {
  const shards = runs.filter((run) => run.shard);
  const plan = shards[0]?.plan;
  const isShared = shards.every((run) => run.plan?.digest === plan?.digest && run.incomplete === undefined);
  return isShared ? plan : undefined;
}

function wrongTests(runs: RunSummary[], tests: PlacedTest[], hasOtherTests = false): string[] {
  const dealt = dealtTests(tests);
  const gaps = repeatedTests([...dealt.values()]);
  const plan = commonPlan(runs);
  if (!plan) return gaps;
  const missing = plan.count - dealt.size;
  if (missing > 0) {
    gaps.push(`${missing} of the ${plan.count} planned tests ${missing === 1 ? 'is' : 'are'} in no shard.`);
  } else if (hasOtherTests) {
    gaps.push('The tests in the shards are not the ones that were planned.');
  }
  return gaps;
}

function repeatedTests(groups: PlacedTest[][]): string[] {
  const repeated = groups.flatMap((group) => {
    const shards = [...new Set(group.map(({ test }) => test.shard))];
    if (!group[0] || shards.length === 1) return [];
    return `The test "${titlePath(group[0])}" is in shards ${shards.join(' and ')}.`;
  });
  const more = repeated.length - MAX_NAMED;
  return more > 0
    ? [...repeated.slice(0, MAX_NAMED), `More tests are in several shards: ${more}.`]
    : repeated;
}
