import { createContext } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';

const KEYS = ['view', 'q', 'status', 'project', 'tag', 'file', 'sort', 'page', 'test'] as const;

/** What the reader has chosen. It lives in the address, so that any view can be sent as a link. */
export type Route = Partial<Record<(typeof KEYS)[number], string>>;

export function linkTo(route: Route): string {
  const pairs = KEYS.flatMap((key) => (route[key] ? [[key, route[key]]] : []));
  return `#${new URLSearchParams(pairs).toString()}`;
}

/** A change of filter starts again at the first page. */
export function refiltered(route: Route, change: Route): Route {
  return { ...route, view: undefined, page: undefined, test: undefined, ...change };
}

/** The route of the page of tests that is shown, and a function that sets it. */
export const Listing = createContext<{ route: Route; setRoute: (route: Route) => void }>({
  route: {},
  setRoute() {},
});

/** The test that a link has led to, until the page has gone there. */
let jump: string | undefined;

/** True once after a link has led to this test. Drawing the list anew, as "Expand all" does, must not jump back to it. */
export function takeJump(id: string): boolean {
  if (jump !== id) return false;
  jump = undefined;
  return true;
}

function followAddress(): Route {
  const found = new URLSearchParams(location.hash.slice(1));
  jump = found.get('test') ?? undefined;
  return Object.fromEntries(KEYS.map((key) => [key, found.get(key) ?? undefined]));
}

/**
 * The route, and a function that sets it. Unlike a link, that function adds nothing to the history, since each key
 * press calls it.
 */
export function useRoute(): [Route, (route: Route) => void] {
  const [route, setRoute] = useState(followAddress);
  useLayoutEffect(() => {
    const follow = (): void => setRoute(followAddress());
    addEventListener('hashchange', follow);
    return () => removeEventListener('hashchange', follow);
  }, []);
  const replace = (next: Route): void => {
    jump = undefined;
    setRoute(next);
    history.replaceState(null, '', linkTo(next));
  };
  return [route, replace];
}
