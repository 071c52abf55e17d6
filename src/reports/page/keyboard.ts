import { useLayoutEffect } from 'preact/hooks';

/** `/` goes to the search, and `j` and `k` to the next and previous test. All else is the browser's own. */
export function useShortcuts(): void {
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
