import { resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import * as vscode from 'vscode';
import type { Failure, TestEvent } from './events';
import type { ListedTest, TestTree } from './test-tree';

/** Turns the events of one run of a package into the states of its items. */
export class Results {
  private readonly waiting: Set<vscode.TestItem>;
  private readonly all: [vscode.TestItem, ListedTest][];
  private readonly byId: Map<string, vscode.TestItem>;
  private readonly byTitles: Map<string, vscode.TestItem[]> = new Map();
  private readonly failures = new Map<vscode.TestItem, vscode.TestMessage[]>();

  constructor(
    private readonly run: vscode.TestRun,
    private readonly tree: TestTree,
    private readonly asked: vscode.TestItem[],
  ) {
    this.waiting = new Set(asked);
    this.all = tree.testsIn(tree.root);
    this.byId = new Map(this.all.map(([item, { id }]) => [id, item]));
    for (const [item, { titles }] of this.all) {
      this.byTitles.set(titles.join('\n'), [...(this.byTitles.get(titles.join('\n')) ?? []), item]);
    }
    for (const item of asked) run.enqueued(item);
  }

  take(event: TestEvent): void {
    const { state, failure, duration } = event;
    if (state === 'hookFailed') return this.failSuite(event);
    const item = this.itemOf(event);
    if (!item) return;
    if (state === 'started') return this.run.started(item);
    this.waiting.delete(item);
    if (failure) this.fail(item, failure, duration);
    // The tests behind a failed setup step are pending, and have been given its failure.
    else if (this.failures.has(item)) return;
    else if (state === 'passed') this.run.passed(item, duration);
    else this.run.skipped(item);
  }

  /**
   * A run that has failed never looks green, and neither does a test with no result.
   *
   * @param code undefined under the debugger
   */
  end(code: number | undefined, output: string): void {
    if (this.run.token.isCancellationRequested) return;
    const tail = stripVTControlCharacters(output).trim();
    const blame = (item: vscode.TestItem, text: string): void =>
      this.run.errored(item, new vscode.TestMessage(`${text}\n\n${tail}`.trim()));
    for (const item of this.waiting) blame(item, 'This test did not run.');
    if (!code || this.waiting.size > 0 || this.failures.size > 0) return;
    for (const item of this.asked.length > 0 ? this.asked : [this.tree.root]) {
      blame(item, 'The run failed outside its tests.');
    }
  }

  private itemOf({ id, file, titles }: TestEvent): vscode.TestItem | undefined {
    if (id !== undefined) return this.byId.get(id);
    const named = this.byTitles.get(titles.join('\n')) ?? [];
    const inFile = named.filter(({ uri }) => isAt(uri, file));
    const candidates = inFile.length > 0 ? inFile : named;
    return candidates.find((item) => this.waiting.has(item)) ?? candidates[0];
  }

  /** The tests that a hook has kept from running get its failure. If all have run, as before an `after`, all get it. */
  private failSuite({ file, titles, failure }: TestEvent): void {
    const asked = new Set(this.asked);
    const inSuite = this.all.filter(
      ([item, test]) => asked.has(item) && titles.every((title, at) => test.titles[at] === title),
    );
    const inFile = inSuite.filter(([{ uri }]) => isAt(uri, file));
    const items = (inFile.length > 0 && titles.length > 0 ? inFile : inSuite).map(([item]) => item);
    const notRun = items.filter((item) => this.waiting.has(item));
    for (const item of notRun.length > 0 ? notRun : items) {
      this.waiting.delete(item);
      this.fail(item, failure!);
    }
  }

  private fail(item: vscode.TestItem, { stack, expected, actual }: Failure, duration?: number): void {
    const text = stripVTControlCharacters(stack);
    const message =
      expected === undefined
        ? new vscode.TestMessage(text)
        : vscode.TestMessage.diff(text, expected, actual ?? '');
    const line = this.lineIn(text, item.uri!) ?? item.range?.start.line;
    if (line !== undefined) message.location = new vscode.Location(item.uri!, new vscode.Position(line, 0));
    this.failures.set(item, [...(this.failures.get(item) ?? []), message]);
    this.run.failed(item, message, duration);
  }

  /** The first place in a failure that is in the test's own file: the line of the step, or of the assertion. */
  private lineIn(stack: string, { fsPath }: vscode.Uri): number | undefined {
    for (const [, name = '', line] of stack.matchAll(
      /(?:\(|\bat )((?:file:\/\/|[A-Z]:)?[^:()\n]+):(\d+)/gi,
    )) {
      const path = name.startsWith('file:')
        ? vscode.Uri.parse(name).fsPath
        : resolve(this.tree.target.folder, name);
      if (vscode.Uri.file(path).fsPath === fsPath) return Number(line) - 1;
    }
    return undefined;
  }
}

/** A URI spells the drive of a path in one way. */
function isAt(uri: vscode.Uri | undefined, file: string | undefined): boolean {
  return uri?.fsPath === (file && vscode.Uri.file(file).fsPath);
}
