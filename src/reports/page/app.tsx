import type { JSX } from 'preact';
import { useMemo } from 'preact/hooks';
import type { RunRecord } from '../../record/types';
import { Definitions } from './context';
import { entriesOf, hasStatus, narrow } from './entries';
import { Filters } from './filters';
import { Header } from './header';
import { useShortcuts } from './keyboard';
import { linkTo, useRoute, type Route } from './route';
import { SlowSteps } from './slow-steps';
import { RootHooks, TestList } from './test-list';
import { Warnings } from './warnings';

export function App({ record }: { record: RunRecord }): JSX.Element {
  const [route, setRoute] = useRoute();
  const entries = useMemo(() => entriesOf(record), [record]);
  const found = useMemo(() => narrow(entries, route), [entries, route.q, route.tag, route.file]);
  useShortcuts();

  const views: Record<string, () => JSX.Element> = {
    steps: () => <SlowSteps record={record} />,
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
          {record.warnings.length > 0 && tab('warnings', 'Warnings', record.warnings.length)}
        </nav>
      </Header>
      <main>
        {other?.() ?? (
          <>
            <Filters entries={entries} found={found} route={route} onChange={setRoute} />
            <TestList entries={found.filter((entry) => hasStatus(entry, route.status))} route={route} />
            <RootHooks root={record.root} />
          </>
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
