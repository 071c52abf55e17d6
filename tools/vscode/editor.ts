// What a user does in VS Code, through its page.
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Locator, Page } from 'playwright-core';

export class Editor {
  constructor(
    readonly page: Page,
    private readonly folder: string,
  ) {}

  /** As another program would. */
  write(path: string, text: string): void {
    writeFileSync(join(this.folder, path), text);
  }

  /** Resolves once something with that text is visible. */
  async shows(selector: string, hasText?: string | RegExp): Promise<Locator> {
    const found = this.page.locator(selector, { hasText }).filter({ visible: true }).first();
    await found.waitFor();
    return found;
  }

  /** Types into the box of F1. A command starts with `>`, and anything else is a file. */
  async pick(text: string, entry = text.replace(/^>/, '')): Promise<void> {
    await this.page.keyboard.press('F1');
    await (await this.shows('.quick-input-box input')).fill(text);
    await (await this.shows('.quick-input-list .monaco-list-row', entry)).click();
  }

  /** By its whole path, since this install has no program for searching files. */
  async open(path: string): Promise<void> {
    const name = basename(path);
    await this.pick(join(this.folder, path), name);
    await this.shows('.tab.active', name);
  }

  async goTo(line: number, column = 1): Promise<void> {
    await this.pick(`:${line}:${column}`, `Go to line ${line}`);
  }

  /** It asks again until the text shows, since a provider that is still starting gives no hover. */
  async hover(line: number, column: number, hasText: string | RegExp): Promise<void> {
    const hover = this.page.locator('.monaco-hover', { hasText }).filter({ visible: true }).first();
    for (let tries = 1; ; tries++) {
      await this.goTo(line, column);
      await this.pick('>Show or Focus Hover');
      try {
        return await hover.waitFor({ timeout: 10_000 });
      } catch (error) {
        if (tries === 9) throw error;
      }
    }
  }

  /** The editor shows spaces as no-break ones. */
  line(text: string): Promise<Locator> {
    return this.shows(
      '.editor-instance .view-line',
      new RegExp(text.replace(/[()[\]{}.]/g, '\\$&').replaceAll(' ', '\\s')),
    );
  }

  /** The middle of the gutter's icon beside a line, once there is one of that kind. */
  async iconBeside(text: string, icon: string): Promise<{ x: number; y: number }> {
    const line = (await (await this.line(text)).boundingBox())!;
    const found = await this.page.waitForFunction(
      `[...document.querySelectorAll('.glyph-margin-widgets .codicon-${icon}')]
        .map((each) => each.getBoundingClientRect())
        .filter(({ y }) => Math.abs(y - ${line.y}) < 5)
        .map(({ x, y }) => ({ x: x + 8, y: y + 8 }))[0]`,
      undefined,
      { polling: 250 },
    );
    return (await found.jsonValue()) as { x: number; y: number };
  }

  async clickBeside(text: string, icon: string): Promise<void> {
    const { x, y } = await this.iconBeside(text, icon);
    await this.page.mouse.click(x, y);
  }
}
