import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { RunRecord } from '../../record/types';
import { Definitions, Descriptions, Expanded } from './context';
import { descriptionsOf } from './description';
import { entriesOf, hasStatus, narrow } from './entries';
import { Filters } from './filters';
import { Header } from './header';
import { useShortcuts } from './keyboard';
import { ListTools } from './list-tools';
import { linkTo, useRoute, type Route } from './route';
import { SlowSteps } from './slow-steps';
import { RootHooks, TestList } from './test-list';
import { Timeline } from './timeline';
import { Warnings } from './warnings';

export function App({ record }: { record: RunRecord }): JSX.Element {
  const [route, setRoute] = useRoute();
  const entries = useMemo(() => entriesOf(record), [record]);
  const found = useMemo(() => narrow(entries, route), [entries, route.q, route.tag, route.file]);
  const descriptions = useMemo(() => descriptionsOf(record.features), [record]);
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
              <TestList entries={found.filter((entry) => hasStatus(entry, route.status))} route={route} />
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
