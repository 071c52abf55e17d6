import { page, thrownIn, type FailureEvent } from './platform/page';

/**
 * The errors of a page from `mocha.setup` to the start of its run. A browser goes on after a script that fails, and the
 * run would pass without that script's tests.
 */
export class LoadErrors {
  private readonly errors: unknown[] = [];

  private readonly listener = (event: FailureEvent): void => {
    const { tagName, src } = event.target ?? {};
    if (!tagName) this.errors.push(thrownIn(event));
    if (tagName !== 'SCRIPT') return;
    const message = `${src ? `The script ${src}` : 'A script of the page'}, or a module that it imports, could not be fetched.`;
    this.errors.push(Object.assign(new Error(message), { stack: `Error: ${message}` }));
  };

  private readonly rejections: FailureEvent[] = [];

  private readonly rejected = (event: FailureEvent): void => void this.rejections.push(event);

  constructor() {
    page.addEventListener('unhandledrejection', this.rejected);
    // The event of a script that cannot be fetched does not bubble.
    page.addEventListener('error', this.listener, true);
  }

  /** Stops listening. */
  take(): unknown[] {
    page.removeEventListener('error', this.listener, true);
    page.removeEventListener('unhandledrejection', this.rejected);
    const unexpected = this.rejections.splice(0).filter((event) => !event.defaultPrevented);
    return [...this.errors.splice(0), ...unexpected.map(thrownIn)];
  }
}
