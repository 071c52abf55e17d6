// What we add to the page of Mocha's HTML reporter. Its listeners come before ours, so its elements are there already.
import { showWarning, type Warning } from '../../steps/warnings';
import { noteOf, type Runnable, type StepLine } from '../mocha/runnable';
import { page, type PageElement } from './platform/page';

const MARKS = { passed: '', failed: '✖ ', skipped: '- ' };
// Mocha's page may be light or dark, so the text keeps the colour that it inherits.
const STEP_STYLE =
  'list-style: none; margin-left: 15px; font-size: 12px; opacity: 0.75; white-space: pre-wrap';
const WARNINGS_STYLE =
  'margin: 15px; padding: 8px; border-left: 3px solid #c09853; font-size: 12px; white-space: pre-wrap';

export function showSteps(runner: Mocha.Runner): void {
  const report = page.document?.getElementById('mocha-report');
  if (!report) return;
  /** The list of each suite that has begun, innermost last. */
  const lists: (PageElement | null | undefined)[] = [];
  runner.on('suite', (suite) => {
    lists.push(suite.root ? report : lists.at(-1)?.lastElementChild?.querySelector('ul'));
  });
  runner.on('suite end', () => lists.pop());

  runner.on('hook end', (hook) => {
    const steps = noteOf(hook)?.steps;
    // Mocha has shown a hook that failed.
    if (steps && steps[0]?.outcome !== 'failed') lists.at(-1)?.append(...steps.map(elementOf));
  });
  const addToResult = (test: Runnable): void => {
    const note = test.type === 'test' ? noteOf(test) : undefined;
    const result = lists.at(-1)?.lastElementChild;
    if (!note || !result) return;
    result.before(...note.steps.map(elementOf));
    if (note.knownFailure) result.querySelector('h2')?.append(' (known failure)');
  };
  for (const event of ['pass', 'fail', 'pending']) runner.on(event, addToResult);
}

export function showWarnings(warnings: Warning[]): void {
  if (warnings.length === 0) return;
  const text = warnings.map(showWarning).join('\n');
  page.document?.getElementById('mocha')?.append(element('pre', 'warnings', text, WARNINGS_STYLE));
}

function elementOf({ text, outcome, slow }: StepLine): PageElement {
  const time = slow === undefined ? '' : ` (${slow}ms)`;
  return element('li', `step step-${outcome}`, MARKS[outcome] + text + time, STEP_STYLE);
}

function element(tag: string, className: string, text: string, style: string): PageElement {
  const made = page.document!.createElement(tag);
  made.className = className;
  made.textContent = text;
  made.style.cssText = style;
  return made;
}
