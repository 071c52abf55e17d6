import type { ComponentChildren, JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { TEST_STATUSES, type RunRecord } from '../../record/types';
import { spanOf, verdictOf } from '../../record/verdict';
import { countsText, timeText } from '../words';

export function Header({
  record,
  children,
}: {
  record: RunRecord;
  children: ComponentChildren;
}): JSX.Element {
  const { passed, counts, problems } = useMemo(() => verdictOf(record), [record]);
  const { start, duration } = spanOf(record);
  const failure = record.runs.some((run) => run.incomplete !== undefined) ? 'Incomplete' : 'Failed';
  const facts = [
    countsText(counts),
    timeText(duration),
    new Date(start).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' }),
    sharesOf(record),
  ];
  return (
    <header>
      <div class="heading">
        <h1>{record.title}</h1>
        <span class={`verdict ${passed ? 'passed' : 'failed'}`}>{passed ? 'Passed' : failure}</span>
        <button class="theme" onClick={switchTheme} aria-label="Switch between light and dark" />
      </div>
      <p class="facts">{facts.map((fact) => fact && <span>{fact}</span>)}</p>
      <div class="bar" aria-hidden="true">
        {TEST_STATUSES.filter((status) => counts[status] > 0).map((status) => (
          <span class={status} style={{ flexGrow: counts[status] }} />
        ))}
      </div>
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
  if (runs.length > 1) return `merged from ${runs.length} reports`;
  const shard = runs[0]?.shard;
  return shard && `shard ${shard.number}/${shard.count}`;
}

function switchTheme(): void {
  const { style } = document.documentElement;
  const preferred = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  style.colorScheme = (style.colorScheme || preferred) === 'dark' ? 'light' : 'dark';
}
