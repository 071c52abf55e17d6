import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative, sep } from 'node:path';
import { StringDecoder } from 'node:string_decoder';
import * as vscode from 'vscode';
import { batchesOf } from './batches';
import { debugCommand, runCommand } from './command';
import { EVENTS_VARIABLE, type TestEvent } from './events';
import { Results } from './results';
import type { TestTree } from './test-tree';

const REPORTER = join(__dirname, 'reporter.js');
const OUTPUT_KEPT = 4000;

/** Runs what a request asks of one package, if anything. */
export async function runTests(
  tree: TestTree,
  request: vscode.TestRunRequest,
  run: vscode.TestRun,
): Promise<void> {
  if (request.include?.every((item) => !tree.has(item))) return;
  // A test is named by its line, and files also change outside the editor.
  tree.refresh();
  await tree.settled();
  const excluded = new Set(request.exclude);
  const chosen = (request.include ?? [tree.root])
    .filter((item) => tree.has(item))
    .flatMap((item) => runnable(item, tree, excluded));
  // The command runs the same files in each of its projects, so each project's choice is a run of its own.
  for (const project of new Set(chosen.map((item) => tree.projectOf(item)))) {
    const items = chosen.filter((item) => tree.projectOf(item) === project);
    const batches = process.platform === 'win32' ? batchesOf(items, (item) => specOf(item, tree)) : [items];
    for (const batch of batches) {
      if (run.token.isCancellationRequested) return;
      await runItems(tree, batch, project, request, run);
    }
  }
}

async function runItems(
  tree: TestTree,
  chosen: vscode.TestItem[],
  project: string | undefined,
  request: vscode.TestRunRequest,
  run: vscode.TestRun,
): Promise<void> {
  const results = new Results(
    run,
    tree,
    chosen.flatMap((item) => tree.testsIn(item).map(([test]) => test)),
  );
  const specs = chosen.map((item) => specOf(item, tree)).filter(Boolean);
  const events = followEvents((event) => results.take(event));
  let output = '';
  let code: number | undefined;
  const invocation = {
    args: [
      ...new Set(specs),
      ...(project === undefined ? [] : [`--project=${project}`]),
      '--reporter',
      REPORTER,
    ],
    env: { [EVENTS_VARIABLE]: events.file },
    token: run.token,
    onOutput(text: string): void {
      output = (output + text).slice(-OUTPUT_KEPT);
      run.appendOutput(text.replace(/\r?\n/g, '\r\n'));
    },
  };
  try {
    if (request.profile?.kind === vscode.TestRunProfileKind.Debug) {
      await debugCommand(tree.target, invocation, run);
    } else code = await runCommand(tree.target, invocation);
  } finally {
    events.end();
    results.end(code, output);
  }
}

/** How the command names an item. It is empty for a whole package or project. */
function specOf({ uri, range }: vscode.TestItem, tree: TestTree): string {
  const file = uri && relative(tree.target.folder, uri.fsPath).replaceAll(sep, '/');
  return file ? `${file}${range ? `:${range.start.line + 1}` : ''}` : '';
}

/** The item itself if the command can name it, and otherwise the items in it that are wanted. */
function runnable(item: vscode.TestItem, tree: TestTree, excluded: Set<vscode.TestItem>): vscode.TestItem[] {
  if (excluded.has(item)) return [];
  const children = [...item.children].map(([, child]) => child);
  const holdsExcluded = [...excluded].some(({ id }) => id.startsWith(`${item.id}\n`));
  // cucumber-js does not select by the line of a feature or a rule.
  const hasLine = item.range !== undefined && tree.target.command === 'test';
  const hasName = hasLine || !item.uri || !item.parent?.uri;
  if (children.length === 0 || (hasName && !holdsExcluded)) return [item];
  return children.flatMap((child) => runnable(child, tree, excluded));
}

function followEvents(listener: (event: TestEvent) => void): { file: string; end(): void } {
  const folder = mkdtempSync(join(tmpdir(), 'fredastaire-'));
  const file = join(folder, 'events.ndjson');
  const descriptor = openSync(file, 'w+');
  const decoder = new StringDecoder('utf8');
  let rest = '';
  // From a descriptor, each read goes on where the last one ended.
  const readOn = (): void => {
    const lines = (rest + decoder.write(readFileSync(descriptor))).split('\n');
    rest = lines.pop()!;
    for (const line of lines) listener(JSON.parse(line) as TestEvent);
  };
  const timer = setInterval(readOn, 100);
  return {
    file,
    end(): void {
      clearInterval(timer);
      readOn();
      closeSync(descriptor);
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
