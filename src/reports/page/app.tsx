import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { RunRecord, WarningRecord } from '../../record/types';
import { entriesOf, hasStatus, type Entry } from './entries';
import { Filters } from './filters';
import { Header } from './header';
import { Definitions, Descriptions, descriptionsOf, Expanded, Where } from './parts';
import { linkTo, refiltered, useRoute, type Route } from './route';
import { narrow, searchTexts } from './search';
import { SlowSteps } from './slow-steps';
import { RootHooks, TestList } from './test-list';
import { Timeline } from './timeline';

export function App({ record }: { record: RunRecord }): JSX.Element {
  const [route, setRoute] = useRoute();
  const entries = useMemo(() => entriesOf(record), [record]);
  const descriptions = useMemo(() => descriptionsOf(record.features), [record]);
  const textOf = useMemo(() => searchTexts(record.definitions, descriptions), [record]);
  const found = useMemo(
    () => narrow(entries, route, textOf),
    [entries, route.q, route.project, route.tag, route.file],
  );
  const listed = (): Entry[] => {
    const kept = new Set(found.filter((entry) => hasStatus(entry, route.status)));
    // A link holds a filter, which its test may no longer pass in a later report.
    return entries.filter((entry) => kept.has(entry) || entry.id === route.test);
  };
  const hasWorkers = useMemo(
    () => entries.some(({ test }) => test.attempts.some(({ worker }) => worker !== undefined)),
    [entries],
  );
  // Each click draws the list anew, which drops what the reader had opened or closed by hand.
  const [expansion, setExpansion] = useState<{ clicks: number; isExpanded?: boolean }>({ clicks: 0 });
  const expand = (isExpanded: boolean): void => setExpansion({ clicks: expansion.clicks + 1, isExpanded });
  useShortcuts();

  const views: Record<string, () => JSX.Element> = {
    steps: () => <SlowSteps record={record} />,
    timeline: () => <Timeline entries={entries} runs={record.runs} />,
    warnings: () => <Warnings warnings={record.warnings} />,
  };
  const other = route.view && Object.hasOwn(views, route.view) ? views[route.view] : undefined;
  const tab = (view: Route['view'], label: string, count?: number): JSX.Element => (
    <a href={linkTo({ ...route, view })} aria-current={view === (other && route.view) ? 'page' : undefined}>
      {label} {count !== undefined && <span class={`count ${view ?? ''}`}>{count.toLocaleString('en')}</span>}
    </a>
  );

  return (
    <Definitions.Provider value={record.definitions}>
      <Header record={record}>
        <nav class="tabs" aria-label="Views">
          {tab(undefined, 'Tests', entries.length)}
          {tab('steps', 'Slowest steps')}
          {hasWorkers && tab('timeline', 'Timeline')}
          {record.warnings.length > 0 && tab('warnings', 'Warnings', record.warnings.length)}
        </nav>
      </Header>
      <main>
        {other?.() ?? (
          <Descriptions.Provider value={descriptions}>
            <Filters entries={entries} found={found} route={route} onChange={setRoute}>
              <ListTools route={route} onChange={setRoute} onExpand={expand} />
            </Filters>
            <Expanded.Provider key={expansion.clicks} value={expansion.isExpanded}>
              <TestList entries={listed()} route={route} setRoute={setRoute} />
              <RootHooks root={record.root} />
            </Expanded.Provider>
          </Descriptions.Provider>
        )}
      </main>
      <footer>
        <span class="keys">
          <kbd>/</kbd> search <kbd>j</kbd> next <kbd>k</kbd> previous <kbd>Enter</kbd> open
        </span>
        <span>
          fredastaire {record.runs[0]?.host.fredastaire} on Node.js {record.runs[0]?.host.node}
        </span>
      </footer>
    </Definitions.Provider>
  );
}

interface Props {
  route: Route;
  onChange: (route: Route) => void;
  onExpand: (isExpanded: boolean) => void;
}

function ListTools({ route, onChange, onExpand }: Props): JSX.Element {
  const isSorted = route.sort === 'duration';
  const toggleSort = (): void => onChange(refiltered(route, { sort: isSorted ? undefined : 'duration' }));
  return (
    <div class="tools">
      <button class="more" aria-pressed={isSorted} onClick={toggleSort}>
        Sort by duration
      </button>
      <button class="more" onClick={() => onExpand(true)}>
        Expand all
      </button>
      <button class="more" onClick={() => onExpand(false)}>
        Collapse all
      </button>
    </div>
  );
}

const AT_A_TIME = 200;

function Warnings({ warnings }: { warnings: WarningRecord[] }): JSX.Element {
  const [limit, setLimit] = useState(AT_A_TIME);
  return (
    <section>
      <h2>What passes, and probably should not</h2>
      {warnings.slice(0, limit).map(({ code, message, file, line }) => (
        <div class="card warning">
          <div class="row">
            <code class="text">{code}</code>
            <Where place={{ file, line }} />
          </div>
          <p>{message}</p>
        </div>
      ))}
      {warnings.length > limit && (
        <button class="more" onClick={() => setLimit(limit + AT_A_TIME)}>
          {warnings.length - limit} more warnings
        </button>
      )}
    </section>
  );
}

/** `/` goes to the search, and `j` and `k` to the next and previous test. All else is the browser's own. */
function useShortcuts(): void {
  useLayoutEffect(() => {
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
}

function onKey(event: KeyboardEvent): void {
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (event.target instanceof HTMLInputElement) {
    if (event.key !== 'Enter') return;
    move(1);
  } else if (event.target instanceof HTMLSelectElement) {
    return;
  } else if (event.key === '/') {
    document.getElementById('search')?.focus();
  } else if (event.key === 'j' || event.key === 'k') {
    move(event.key === 'j' ? 1 : -1);
  } else {
    return;
  }
  event.preventDefault();
}

function move(by: number): void {
  const tests = [...document.querySelectorAll('.test')];
  const at = tests.findIndex((test) => test.contains(document.activeElement));
  const next = tests[at < 0 ? 0 : at + by];
  const pager = document.querySelector<HTMLElement>(by > 0 ? 'a[rel=next]' : 'a[rel=prev]');
  (next?.querySelector('button') ?? pager)?.focus();
}
