import { basename, relative, resolve } from 'node:path';
import * as vscode from 'vscode';
import { runCommand } from './command';
import type { Package } from './packages';

/** A test as `--list --json` prints it. */
export interface ListedTest {
  id: string;
  project?: string;
  file: string;
  line: number;
  titles: string[];
  tags: string[];
  /** The suites around it, and its outline. */
  groups?: { title: string; line: number }[];
}

/** The tests of one package, from its plan: projects if it has any, then files, then suites, then tests. */
export class TestTree {
  readonly root: vscode.TestItem;
  /** Items are kept from one list to the next, since a run that was asked for holds on to them. */
  private items = new Map<string, vscode.TestItem>();
  private tests = new Map<vscode.TestItem, ListedTest>();
  private listing: Promise<void> = Promise.resolve();
  private cancellation = new vscode.CancellationTokenSource();

  constructor(
    private readonly controller: vscode.TestController,
    readonly target: Package,
  ) {
    const label = relative(target.workspaceFolder.uri.fsPath, target.folder) || basename(target.folder);
    this.root = controller.createTestItem(target.folder, label);
    controller.items.add(this.root);
    this.refresh();
  }

  refresh(): void {
    this.cancellation.cancel();
    this.cancellation = new vscode.CancellationTokenSource();
    this.listing = this.list(this.cancellation.token);
  }

  /** Resolves when the lines are those of the files as they were last saved. */
  async settled(): Promise<void> {
    for (let awaited; awaited !== this.listing;) await (awaited = this.listing);
  }

  dispose(): void {
    this.cancellation.cancel();
    this.controller.items.delete(this.root.id);
  }

  has(item: vscode.TestItem): boolean {
    return item === this.root || this.items.get(item.id) === item;
  }

  /** Undefined for the root, and in a package without projects. */
  projectOf(item: vscode.TestItem): string | undefined {
    return item === this.root ? undefined : this.testsIn(item)[0]?.[1].project;
  }

  /** The tests in an item, which may be a test itself. */
  testsIn(item: vscode.TestItem): [vscode.TestItem, ListedTest][] {
    const test = this.tests.get(item);
    return test ? [[item, test]] : [...item.children].flatMap(([, child]) => this.testsIn(child));
  }

  private async list(token: vscode.CancellationToken): Promise<void> {
    const output = { stdout: '', stderr: '' };
    this.root.busy = true;
    const code = await runCommand(this.target, {
      args: ['--list', '--json'],
      env: { FREDASTAIRE_LIST_GROUPS: '1', NO_COLOR: '1' },
      token,
      onOutput: (text, stream) => (output[stream] += text),
    });
    if (token.isCancellationRequested) return;
    this.root.busy = false;
    try {
      if (code !== 0) throw new Error(output.stderr.trim());
      this.show(JSON.parse(output.stdout) as ListedTest[]);
      this.root.error = undefined;
    } catch (error) {
      // The tests of the last good list stay.
      this.root.error = `The tests cannot be listed. ${(error as Error).message}`;
    }
  }

  private show(listed: ListedTest[]): void {
    const items = new Map<string, vscode.TestItem>();
    const children = new Map<vscode.TestItem, vscode.TestItem[]>([[this.root, []]]);
    /** Siblings may share a title, so each line with that title gets a number. */
    const linesByTitle = new Map<string, number[]>();
    const add = (
      parent: vscode.TestItem,
      key: string,
      label: string,
      uri: vscode.Uri | undefined,
      line: number,
    ): vscode.TestItem => {
      const id = `${parent.id}\n${key}`;
      const known = items.get(id);
      if (known) return known;
      const item = this.items.get(id) ?? this.controller.createTestItem(id, label, uri);
      item.label = label;
      item.range = line > 0 ? new vscode.Range(line - 1, 0, line - 1, 0) : undefined;
      items.set(id, item);
      children.set(item, []).get(parent)?.push(item);
      return item;
    };

    this.tests = new Map();
    for (const test of listed) {
      const uri = vscode.Uri.file(resolve(this.target.folder, test.file));
      const { project } = test;
      let parent = project === undefined ? this.root : add(this.root, project, project, undefined, 0);
      parent = add(parent, test.file, test.file, uri, 0);
      for (const { title, line } of test.groups ?? []) {
        const lines = linesByTitle.get(parent.id + title) ?? [];
        linesByTitle.set(parent.id + title, lines.includes(line) ? lines : [...lines, line]);
        parent = add(
          parent,
          `${title} ${lines.includes(line) ? lines.indexOf(line) : lines.length}`,
          title,
          uri,
          line,
        );
      }
      const item = add(parent, test.id, test.titles.at(-1) ?? '', uri, test.line);
      item.tags = test.tags.map((tag) => new vscode.TestTag(tag.slice(1)));
      // A reporter's titles begin with the project.
      this.tests.set(item, project === undefined ? test : { ...test, titles: [project, ...test.titles] });
    }
    for (const [parent, list] of children) parent.children.replace(list);
    this.items = items;
  }
}
