// `npm run test:vscode` builds the extension, installs it in real VS Code, and uses it as a person would. It sets up
// what it needs but Chromium, and leaves a screenshot of each step in test-results/vscode.
import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';
import { scratchFolder } from './test/scratch';
import { startCodeServer } from './vscode/code-server';
import { Editor } from './vscode/editor';
import { SAMPLE } from './vscode/sample';

const repository = path.resolve(__dirname, '..');
const SCREENSHOTS = path.join(repository, 'test-results/vscode');
const RUN = 'testing-run-icon';
const FAILED = 'testing-failed-icon';

type Check = (editor: Editor, read: (name: string) => string) => Promise<unknown>;

const CHECKS: Record<string, Check> = {
  async trust(editor) {
    await (await editor.shows('.monaco-dialog-box .monaco-button', /^Yes/)).click();
  },
  async squiggle(editor) {
    await editor.open('features/fuel.feature');
    await editor.shows('.squiggly-error');
    await editor.hover(15, 16, /Undefined step "the tank leeks".*Did you mean/s);
  },
  async 'run-one-row'(editor) {
    await editor.page.keyboard.press('Escape');
    await editor.clickBeside('45    ', RUN);
    await editor.iconBeside('45    ', FAILED);
    await editor.iconBeside('30    ', RUN);
    const line = await (await editor.line('Then <left>')).boundingBox();
    const failure = await (await editor.shows('.test-error-content-widget')).boundingBox();
    assert.ok(Math.abs(line!.y - failure!.y) < 8, 'The failure is on the line of its step');
  },
  async diff(editor) {
    await editor.clickBeside('30    ', RUN);
    await editor.iconBeside('30    ', 'testing-passed-icon');
    await editor.pick('>Testing: Focus on Test Explorer View');
    await editor.clickBeside('45    ', FAILED);
    await (await editor.shows('.test-error-content-widget')).click();
    await editor.shows('.zone-widget .monaco-diff-editor .view-line', '55');
    await editor.shows('.zone-widget .monaco-diff-editor .view-line', '50');
  },
  // This screenshot is docs/editors.png.
  async editors(editor) {
    await editor.page.keyboard.press('Escape');
    await editor.goTo(15, 16);
    await editor.pick('>Show or Focus Hover');
    await editor.shows('.monaco-hover', 'Did you mean');
  },
  async 'quick-fix'(editor) {
    await editor.page.keyboard.press('Escape');
    await editor.goTo(15, 16);
    await editor.page.keyboard.press('Control+.');
    await editor.shows('.action-widget', 'Change to "the tank leaks"');
    await editor.page.keyboard.press('Enter');
    await editor.line('When the tank leaks');
  },
  async completion(editor) {
    await editor.goTo(15, 99);
    await editor.page.keyboard.type('\nAnd the eng', { delay: 50 });
    await editor.shows('.suggest-widget .monaco-list-row.focused', 'the engine burns {int} litres');
  },
  async placeholder(editor, read) {
    await editor.page.keyboard.press('Enter');
    await editor.line('And the engine burns int litres');
    await editor.page.keyboard.type('7');
    await editor.page.keyboard.press('Control+S');
    await until(editor, () => read('features/fuel.feature').includes('And the engine burns 7 litres\n'));
  },
  async definition(editor) {
    await editor.goTo(5, 16);
    await editor.page.keyboard.press('F12');
    await editor.shows('.tab.active', 'tank.ts');
    await editor.shows('.statusbar-item', 'Ln 8, Col 3');
  },
  async 'rename-refused'(editor, read) {
    // Only once TypeScript has started can it take the rename.
    await editor.hover(6, 7, 'import world');
    await editor.page.keyboard.press('Escape');
    await rename(editor, 'a full tank');
    await editor.shows('.notification-toast', 'This step cannot be renamed');
    await editor.line("'a tank with {int} litres'");
    assert.equal(read('steps/tank.ts'), SAMPLE['steps/tank.ts']);
  },
  async rename(editor, read) {
    await rename(editor, 'a tank holds {int} l');
    await until(editor, () => read('steps/tank.ts').includes("'a tank holds {int} l': (litres)"));
    await until(editor, () => read('test/tank.spec.ts').includes("given('a tank holds 5 l')"));
    await until(editor, () =>
      /Given a tank holds 100 l\n.*Given a tank holds 10 l\n/s.test(read('features/fuel.feature')),
    );
  },
  async suites(editor) {
    await editor.open('test/tank.spec.ts');
    await editor.clickBeside('A new tank', 'testing-run-all-icon');
    await editor.iconBeside('thus(', 'testing-passed-icon');
    await editor.clickBeside('An old tank', 'testing-run-all-icon');
    await editor.iconBeside('is never reached', FAILED);
    await editor.shows('.test-error-content-widget', 'It will not turn');
  },
  async breakpoint(editor) {
    await editor.open('steps/tank.ts');
    await editor.goTo(9);
    await editor.page.keyboard.press('F9');
    await editor.open('features/fuel.feature');
    await editor.goTo(10);
    await editor.pick('>Test: Debug Test at Cursor');
    await editor.shows('.debug-top-stack-frame-line');
    await editor.shows('.tab.active', 'tank.ts');
    await editor.shows('.debug-variables .monaco-list-row', /litres\s*[:=]\s*30/);
  },
  async resume(editor) {
    await editor.page.keyboard.press('F5');
    await editor.page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
    await editor.open('features/fuel.feature');
    await editor.iconBeside('30    ', 'testing-passed-icon');
  },
  async projects(editor) {
    const projects = { moon: {}, mars: { parameters: { leak: 1 } } };
    editor.write('package.json', JSON.stringify({ fredastaire: { steps: 'steps/*.ts', projects } }));
    await editor.pick('>Testing: Focus on Test Explorer View');
    await editor.pick('>Test: Refresh Tests');
    await editor.shows('.test-explorer .monaco-list-row', 'mars');
    await editor.open('test/tank.spec.ts');
    await editor.goTo(5);
    await editor.pick('>Test: Run Test at Cursor');
    await editor.shows(`.test-explorer .monaco-list-row:has(.codicon-${FAILED})`, 'mars');
    await editor.shows('.test-explorer .monaco-list-row:has(.codicon-testing-passed-icon)', 'moon');
  },
};

/** From the definition, where TypeScript offers a rename too. */
async function rename(editor: Editor, name: string): Promise<void> {
  await editor.goTo(5, 8);
  await editor.page.keyboard.press('F2');
  const box = await editor.shows('.rename-box input');
  assert.equal(await box.inputValue(), 'a tank with {int} litres');
  await box.fill(name);
  await editor.page.keyboard.press('Enter');
}

async function until({ page }: Editor, holds: () => boolean): Promise<void> {
  for (let tries = 0; !holds(); tries++) {
    assert.ok(tries < 300, `This never became true: ${String(holds)}`);
    await page.waitForTimeout(200);
  }
}

function writeSample(project: string): void {
  for (const [name, text] of Object.entries(SAMPLE)) {
    fs.mkdirSync(path.dirname(path.join(project, name)), { recursive: true });
    fs.writeFileSync(path.join(project, name), text);
  }
  fs.symlinkSync(path.join(repository, 'node_modules'), path.join(project, 'node_modules'));
}

async function main(): Promise<void> {
  if (!process.argv.includes('--no-build')) {
    execSync('npm run build && npm run extension', { cwd: repository, stdio: 'inherit' });
  }
  const scratch = scratchFolder();
  const project = path.join(scratch, 'rocket');
  writeSample(project);
  fs.rmSync(SCREENSHOTS, { recursive: true, force: true });
  const server = await startCodeServer(scratch, path.join(repository, 'editors/vscode/fredastaire.vsix'));
  process.prependOnceListener('exit', server.stop).once('SIGINT', () => process.exit(130));

  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM_PATH ?? '/usr/bin/chromium' });
  try {
    const page = await browser.newPage({ viewport: { width: 1100, height: 560 } });
    page.setDefaultTimeout(Number(process.env.WAIT_MS ?? 90_000));
    await page.route(
      (url) => url.protocol.startsWith('http') && url.hostname !== '127.0.0.1',
      (route) => route.abort(),
    );
    await page.request.post(`${server.address}login`, { form: { password: server.password } });
    await page.goto(`${server.address}?folder=${encodeURIComponent(project)}`);
    for (const [name, check] of Object.entries(CHECKS)) {
      try {
        await check(new Editor(page, project), (file) => fs.readFileSync(path.join(project, file), 'utf8'));
      } catch (error) {
        await new Editor(page, project).pick('>Notifications: Show Notifications').catch(() => {});
        throw error;
      } finally {
        await page.screenshot({ path: path.join(SCREENSHOTS, `${name}.png`), animations: 'disabled' });
      }
      console.log(`✔ ${name}`);
    }
  } finally {
    await browser.close();
  }
}

main().then(
  () => process.exit(0),
  (error: unknown) => {
    console.error(error);
    process.exit(1);
  },
);
