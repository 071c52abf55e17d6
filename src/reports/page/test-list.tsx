import { Fragment, type JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { SuiteRecord } from '../../record/types';
import { groupBy } from '../../record/walk';
import { hasFailed, type Entry } from './entries';
import { Where } from './parts';
import { linkTo, type Route } from './route';
import { Steps } from './steps';
import { Test } from './test';

/** About how many rows of tests, suites and set-up a page has. This keeps a large report quick. */
const PAGE_ROWS = 150;
/** How many failures of a page are open from the start. */
const OPEN_FAILURES = 10;

export function TestList({ entries, route }: { entries: Entry[]; route: Route }): JSX.Element {
  const pages = paginate(entries);
  const linked = route.test ? pages.findIndex((page) => page.some(({ id }) => id === route.test)) : -1;
  const asked = Math.max(0, Math.min(pages.length, parseInt(route.page ?? '') || 1) - 1);
  const number = linked < 0 ? asked : linked;
  const page = pages[number] ?? [];
  const failures = page.filter(hasFailed);
  const open = new Set(entries.length === 1 ? entries : failures.slice(0, OPEN_FAILURES));
  const first = pages.slice(0, number).reduce((sum, each) => sum + each.length, 1);

  const section = (title: string, members: Entry[]): JSX.Element | false =>
    members.length > 0 && (
      <section key={title}>
        <h2>{title}</h2>
        <Branches entries={members} depth={0} open={open} linked={route.test} />
      </section>
    );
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
  return (
    <>
      {route.test && linked < 0 && <p class="notice">The test that the link names is not here.</p>}
      {section('Failures', failures)}
      {section(entries.some(hasFailed) ? 'Other tests' : 'Tests', page.slice(failures.length))}
      <nav class="pager" aria-label="Pages">
        {turn(-1, 'prev', '← Previous')}
        <span role="status">
          {entries.length > 0
            ? `${first}–${first + page.length - 1} of ${entries.length}`
            : 'No tests to show'}
        </span>
        {turn(1, 'next', 'Next →')}
      </nav>
    </>
  );
}

function paginate(entries: Entry[]): Entry[][] {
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
    const added = entry.suites.filter((suite, depth) => suite !== shown[depth]);
    rows += added.reduce((sum, suite) => sum + 1 + suite.before.length + suite.after.length, 1);
    page.push(entry);
  }
  return pages;
}

interface BranchProps {
  entries: Entry[];
  depth: number;
  open: Set<Entry>;
  linked: string | undefined;
}

/** The tests at one depth of the tree, and the suites that hold the others. */
function Branches({ entries, depth, open, linked }: BranchProps): JSX.Element {
  const groups = [...groupBy(entries, ({ suites }) => suites[depth])].map(([suite, members]) => {
    if (suite) {
      return (
        <Suite key={suite} suite={suite} depth={depth}>
          <Branches entries={members} depth={depth + 1} open={open} linked={linked} />
        </Suite>
      );
    }
    const tests = members.map((entry) => (
      <Test key={entry.id} entry={entry} startsOpen={open.has(entry)} isLinked={entry.id === linked} />
    ));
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
      <Steps steps={suite.before} label="Set-up" />
      {children}
      <Steps steps={suite.after} label="Tear-down" />
    </div>
  );
}

export function RootHooks({ root }: { root: SuiteRecord }): JSX.Element | null {
  const [isOpen, setOpen] = useState(false);
  if (root.before.length + root.after.length === 0) return null;
  return (
    <details class="root-hooks" onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>Before and after the run</summary>
      {isOpen && (
        <div class="card">
          <Steps steps={[...root.before, ...root.after]} label="Root hooks" />
        </div>
      )}
    </details>
  );
}
