import { stripVTControlCharacters } from 'node:util';
import type { BrowserContext } from 'playwright-core';
import steps from '../../steps';

const MOST_LINES = 1000;
/** In milliseconds. A page in an endless loop gives no screenshot. */
const SCREENSHOT_TIME = 5000;

/** What a failure gets of a context: a screenshot of each page, and what the pages have logged and thrown. */
export class Evidence {
  private readonly lines: string[] = [];
  private firstThrown: Error | undefined = undefined;

  constructor(private readonly context: BrowserContext) {
    context.on('console', (message) => {
      const { url, lineNumber } = message.location();
      this.note(`[${message.type()}] ${message.text()}${url ? ` (${url}:${lineNumber + 1})` : ''}`);
    });
    context.on('weberror', (event) => {
      const error = event.error();
      this.firstThrown ??= error;
      this.note(`[uncaught] ${error.stack || error.message}`);
    });
  }

  async addTo(failure: Error): Promise<void> {
    // Playwright colours its messages even for a file.
    failure.message = stripVTControlCharacters(failure.message);
    failure.stack = stripVTControlCharacters(failure.stack ?? failure.message);
    // It is often the cause, where the failure itself is only an element that never came.
    if (this.firstThrown) {
      failure.stack += `\n\n    The page has thrown ${String(this.firstThrown).split('\n', 1)[0]?.slice(0, 300)}`;
    }
    this.firstThrown = undefined;

    for (const [at, page] of this.context.pages().entries()) {
      const name = at === 0 ? 'screenshot' : `screenshot ${at + 1}`;
      try {
        steps.attach(name, await page.screenshot({ timeout: SCREENSHOT_TIME }));
      } catch (error) {
        this.note(`[no ${name}] ${String(error)}`);
      }
    }
    if (this.lines.length > 0) steps.attach('browser console', this.lines.splice(0).join('\n'));
  }

  private note(line: string): void {
    if (this.lines.push(line) > MOST_LINES) this.lines.shift();
  }
}
