import { Fragment, type JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { SuiteRecord } from '../../record/types';
import { durationOf } from '../../record/verdict';
import { groupBy } from '../../text/group-by';
import { Description, Where } from './parts';
import { sectionOf, type Entry } from './entries';
import { linkTo, Listing, type Route } from './route';
import { titleMatches } from './search';
import { isQuietCleanup, Steps } from './steps';
import { Test } from './test';

/** About how many rows of tests, suites and setup a page has. This keeps a large report quick. */
const PAGE_ROWS = 150;

interface Props {
  entries: Entry[];
  route: Route;
  setRoute: (route: Route) => void;
}

export function TestList({ entries, route, setRoute }: Props): JSX.Element {
  const isSorted = route.sort === 'duration';
  const best = new Set(isSorted ? [] : titleMatches(entries, route.q));
  const ordered = isSorted
    ? entries.toSorted((a, b) => durationOf(b.test) - durationOf(a.test))
    : [...best, ...entries.filter((entry) => !best.has(entry))];
  const isAlone = (entry: Entry): boolean =>
    isSorted || best.has(entry) || sectionOf(entry) !== 'Other tests';
  const pages = paginate(ordered, isAlone);
  const linked = route.test ? pages.findIndex((page) => page.some(({ id }) => id === route.test)) : -1;
  const asked = Math.max(0, Math.min(pages.length, parseInt(route.page ?? '') || 1) - 1);
  const number = linked < 0 ? asked : linked;
  const page = pages[number] ?? [];
  const [top] = ordered;
  const opensTop = entries.length === 1 || (!isSorted && top?.test.status === 'failed');
  const open = opensTop ? top : undefined;
  const first = pages.slice(0, number).reduce((sum, each) => sum + each.length, 1);

  const titleOf = (entry: Entry): string => {
    if (isSorted) return 'Slowest first';
    if (best.has(entry)) return 'Found in the title';
    return top && isAlone(top) ? sectionOf(entry) : 'Tests';
  };
  const sections = [...groupBy(page, titleOf)].map(([title, members]) => (
    <section key={title}>
      <h2>{title}</h2>
      {members.every(isAlone) ? (
        <div class="card list">
          {members.map((entry) => (
            <Test
              key={entry.id}
              entry={entry}
              startsOpen={entry === open}
              isAlone
              hasOthers={members.length > 1}
            />
          ))}
        </div>
      ) : (
        <Branches entries={members} depth={0} open={open} />
      )}
    </section>
  ));
  const turn = (by: number, rel: string, label: string): JSX.Element | undefined =>
    pages[number + by] && (
      <a
        rel={rel}
        href={linkTo({ ...route, test: undefined, page: String(number + by + 1) })}
        onClick={() => scrollTo(0, 0)}
      >
        {label}
      </a>
    );
  // With its number in the route, the page stays when the linked test is closed.
  const here = { ...route, page: number > 0 ? String(number + 1) : undefined };
  return (
    <Listing.Provider value={{ route: here, setRoute }}>
      {route.test && linked < 0 && <p class="notice">The test that the link names is not here.</p>}
      {sections}
      <nav class="pager" aria-label="Pages">
        {turn(-1, 'prev', '← Previous')}
        <span role="status">
          {entries.length > 0
            ? `${first}–${first + page.length - 1} of ${entries.length}`
            : 'No tests to show'}
        </span>
        {turn(1, 'next', 'Next →')}
      </nav>
    </Listing.Provider>
  );
}

function paginate(entries: Entry[], isAlone: (entry: Entry) => boolean): Entry[][] {
  const pages: Entry[][] = [];
  let page: Entry[] = [];
  let rows = PAGE_ROWS;
  for (const entry of entries) {
    if (rows >= PAGE_ROWS) {
      page = [];
      pages.push(page);
      rows = 0;
    }
    const shown = page.at(-1)?.suites ?? [];
    const added = isAlone(entry) ? [] : entry.suites.filter((suite, depth) => suite !== shown[depth]);
    rows += added.reduce((sum, suite) => sum + 1 + suite.before.length + suite.after.length, 1);
    page.push(entry);
  }
  return pages;
}

interface BranchProps {
  entries: Entry[];
  depth: number;
  open: Entry | undefined;
}

/** The tests at one depth of the tree, and the suites that hold the others. */
function Branches({ entries, depth, open }: BranchProps): JSX.Element {
  const groups = [...groupBy(entries, ({ suites }) => suites[depth])].map(([suite, members]) => {
    if (suite) {
      return (
        <Suite key={suite} suite={suite} depth={depth}>
          <Branches entries={members} depth={depth + 1} open={open} />
        </Suite>
      );
    }
    const tests = members.map((entry) => <Test key={entry.id} entry={entry} startsOpen={entry === open} />);
    return depth === 0 ? <div class="card">{tests}</div> : <Fragment key="tests">{tests}</Fragment>;
  });
  return <>{groups}</>;
}

function Suite(props: { suite: SuiteRecord; depth: number; children: JSX.Element }): JSX.Element {
  const { suite, depth, children } = props;
  return (
    <div class={depth === 0 ? 'suite card' : 'suite'}>
      <div class="row title">
        <h3 class="text">{suite.title || 'Untitled suite'}</h3>
        <Where place={suite.place} />
      </div>
      <Description place={suite.place} />
      <Steps steps={suite.before} label="Setup" />
      {children}
      <Steps steps={suite.after} label="Teardown" />
    </div>
  );
}

export function RootHooks({ root }: { root: SuiteRecord }): JSX.Element | null {
  const [isOpen, setOpen] = useState(false);
  const steps = [...root.before, ...root.after];
  if (steps.every(isQuietCleanup)) return null;
  return (
    <details class="root-hooks" onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>Before and after the run</summary>
      {isOpen && (
        <div class="card">
          <Steps steps={steps} label="Root hooks" />
        </div>
      )}
    </details>
  );
}
