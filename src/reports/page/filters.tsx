import type { ComponentChildren, JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import { projectOfTest } from '../../record/walk';
import { hasStatus, isSettingTag, type Entry } from './entries';
import { refiltered, type Route } from './route';

interface Props {
  entries: Entry[];
  /** The tests that pass every filter apart from the status. */
  found: Entry[];
  route: Route;
  onChange: (route: Route) => void;
  /** Shown beside the statuses. */
  children: ComponentChildren;
}

const STATUSES = [
  ['', 'All'],
  ['failed', 'Failed'],
  ['flaky', 'Flaky'],
  ['passed', 'Passed'],
  ['skipped', 'Skipped'],
  ['notRun', 'Not run'],
  ['retried', 'Retried'],
  ['known', 'Known failures'],
] as const;

/** A longer menu would be of no use. The search also finds tags and files. */
const MAX_OPTIONS = 250;

export function Filters({ entries, found, route, onChange, children }: Props): JSX.Element {
  const tags = useMemo(
    () => distinct(entries.flatMap(({ test }) => test.tags)).filter((tag) => !isSettingTag(tag)),
    [entries],
  );
  const projects = useMemo(() => distinct(entries.map((entry) => projectOfTest(entry) ?? '')), [entries]);
  const files = useMemo(() => distinct(entries.map(({ test }) => test.file)), [entries]);
  const statuses = useMemo(
    () => STATUSES.filter(([status]) => status === route.status || isWorthShowing(status, entries)),
    [entries, route.status],
  );
  const change = (part: Route): void => onChange(refiltered(route, part));
  return (
    <div class="filters" role="search">
      <input
        id="search"
        type="search"
        aria-label="Search"
        placeholder="Search titles, steps, errors and output"
        autocomplete="off"
        value={route.q ?? ''}
        onInput={(event) => change({ q: event.currentTarget.value })}
      />
      <Menu
        label="Project"
        options={projects}
        value={route.project}
        onChange={(project) => change({ project })}
      />
      <Menu label="Tag" options={tags} value={route.tag} onChange={(tag) => change({ tag })} />
      <Menu label="File" options={files} value={route.file} onChange={(file) => change({ file })} />
      <div class="choices">
        <div class="statuses" role="group" aria-label="Status">
          {statuses.map(([status, label]) => (
            <button aria-pressed={status === (route.status ?? '')} onClick={() => change({ status })}>
              {label} <b class={status}>{found.filter((entry) => hasStatus(entry, status)).length}</b>
            </button>
          ))}
        </div>
        {children}
      </div>
    </div>
  );
}

/** "Retried" would only repeat "Flaky" where every retried test is flaky. */
function isWorthShowing(status: string, entries: Entry[]): boolean {
  return entries.some(
    (entry) => hasStatus(entry, status) && (status !== 'retried' || !hasStatus(entry, 'flaky')),
  );
}

interface MenuProps {
  label: string;
  options: string[];
  value: string | undefined;
  onChange: (value: string) => void;
}

function Menu({ label, options, value = '', onChange }: MenuProps): JSX.Element | null {
  const shown = distinct([...options.slice(0, MAX_OPTIONS), value]);
  if (shown.length === 0) return null;
  return (
    <select aria-label={label} value={value} onChange={(event) => onChange(event.currentTarget.value)}>
      <option value="">All {label.toLowerCase()}s</option>
      {shown.map((option) => (
        <option value={option}>{option}</option>
      ))}
      {options.length > MAX_OPTIONS && <option disabled>Search for the others</option>}
    </select>
  );
}

function distinct(texts: string[]): string[] {
  return [...new Set(texts)].filter(Boolean).sort();
}
