import type { ComponentChildren, JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { TEST_STATUSES, type RunRecord } from '../../record/types';
import { spanOf, verdictOf } from '../../record/verdict';
import { countsText, timeText, verdictText } from '../words';

export function Header({
  record,
  children,
}: {
  record: RunRecord;
  children: ComponentChildren;
}): JSX.Element {
  const verdict = useMemo(() => verdictOf(record), [record]);
  const { passed, counts, problems } = verdict;
  const { start, duration } = spanOf(record);
  const facts = [
    countsText(verdict),
    timeText(duration),
    new Date(start).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' }),
    sharesOf(record),
  ];
  return (
    <header>
      <div class="heading">
        <h1>{record.title}</h1>
        <span class={`verdict ${passed ? 'passed' : 'failed'}`}>{verdictText(record, verdict)}</span>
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
