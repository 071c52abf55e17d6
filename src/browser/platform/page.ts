// The little that we use of the DOM. Its own types would change those of timers and URLs in all of the source.
import type { MochaModule } from '../../mocha/host';

export interface PageElement {
  className: string;
  textContent: string;
  style: { cssText: string };
  readonly lastElementChild: PageElement | null;
  append(...children: (PageElement | string)[]): void;
  before(...siblings: PageElement[]): void;
  querySelector(selector: string): PageElement | null;
}

/** An `error` or an `unhandledrejection` event. */
export interface FailureEvent {
  readonly type: string;
  readonly defaultPrevented: boolean;
  readonly target: { tagName?: string; src?: string } | null;
  readonly message?: string;
  readonly error?: unknown;
  readonly reason?: unknown;
  readonly promise?: Promise<unknown>;
}

interface PageRequest {
  readonly status: number;
  readonly responseText: string;
  open(method: 'GET', url: string, isAsynchronous: false): void;
  send(): void;
}

interface Page {
  /** A web worker has none. */
  document?: { createElement(tag: string): PageElement; getElementById(id: string): PageElement | null };
  location?: { origin: string; search: string };
  /** The event that is being handled. */
  event?: FailureEvent;
  onerror?: unknown;
  Mocha?: MochaModule;
  Node?: abstract new () => object;
  Element?: abstract new () => { outerHTML: string };
  XMLHttpRequest?: new () => PageRequest;
  addEventListener(type: string, listener: (event: FailureEvent) => void, captures?: boolean): void;
  removeEventListener(type: string, listener: (event: FailureEvent) => void, captures?: boolean): void;
}

export const page = globalThis as unknown as Page;

/** What was thrown or rejected with. For a script of another origin, a browser gives only a message. */
export function thrownIn(event: FailureEvent): unknown {
  return event.type === 'unhandledrejection' ? event.reason : (event.error ?? new Error(event.message));
}
