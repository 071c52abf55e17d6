import type { ComponentChildren, JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { DRY_RUN_NOTICE, isDryRun } from '../../record/dry-run';
import { firstRuns } from '../../record/runs';
import { TEST_STATUSES, type CiRecord, type RunRecord } from '../../record/types';
import { spanOf, verdictOf } from '../../record/verdict';
import { countsText, timeText, verdictText } from '../words';
import { linkTo } from './route';

export function Header({
  record,
  children,
}: {
  record: RunRecord;
  children: ComponentChildren;
}): JSX.Element {
  const verdict = useMemo(() => verdictOf(record), [record]);
  const { passed, counts, flaky, problems } = verdict;
  const { start, duration } = spanOf(record);
  const isDry = isDryRun(record);
  const success = isDry ? 'dry' : 'passed';
  const facts = [
    countsText(verdict),
    timeText(duration),
    new Date(start).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' }),
    sharesOf(record),
    ...buildFacts(record.runs.find((run) => run.ci)?.ci ?? {}),
  ];
  const shares = TEST_STATUSES.flatMap((status): [string, number][] =>
    status === 'passed'
      ? [
          ['flaky', flaky],
          [status, counts.passed - flaky],
        ]
      : [[status, counts[status]]],
  );
  return (
    <header>
      <div class="heading">
        <h1>{record.title}</h1>
        <span class={`verdict ${passed ? success : 'failed'}`}>{verdictText(record, verdict)}</span>
        {flaky > 0 && <a class="verdict flaky" href={linkTo({ status: 'flaky' })}>{`${flaky} flaky`}</a>}
        <button class="theme" onClick={switchTheme} aria-label="Switch between light and dark" />
      </div>
      <p class="facts">{facts.map((fact) => fact && <span>{fact}</span>)}</p>
      <div class="bar" aria-hidden="true">
        {shares.map(([status, count]) => count > 0 && <span class={status} style={{ flexGrow: count }} />)}
      </div>
      {isDry && <p class="problem dry">{DRY_RUN_NOTICE}</p>}
      {problems.map((problem) => (
        <p class="problem" role="alert">
          {problem}
        </p>
      ))}
      {children}
    </header>
  );
}

function sharesOf({ runs }: RunRecord): string | undefined {
  const reruns = runs.length - firstRuns(runs).length;
  const among = reruns > 0 ? `, with ${reruns === 1 ? 'a rerun' : `${reruns} reruns`}` : '';
  if (runs.length > 1) return `merged from ${runs.length} reports${among}`;
  const shard = runs[0]?.shard;
  return shard && `shard ${shard.number}/${shard.count}`;
}

function buildFacts({ server, build, url = '', commit, branch }: CiRecord): ComponentChildren[] {
  const name = [server, build && `#${build}`].filter(Boolean).join(' ');
  return [
    commit && (
      <>
        <code title={commit}>{commit.slice(0, 8)}</code>
        {branch && ` on ${branch}`}
      </>
    ),
    // A record may come from anywhere, and another kind of address could run a script.
    name && /^https?:\/\//.test(url) ? (
      <a href={url} rel="noreferrer">
        {name}
      </a>
    ) : (
      name
    ),
  ];
}

function switchTheme(): void {
  const { style } = document.documentElement;
  const preferred = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  style.colorScheme = (style.colorScheme || preferred) === 'dark' ? 'light' : 'dark';
}
