import { spawn } from 'node:child_process';
import * as vscode from 'vscode';
import { WindowsSignals } from '../../../src/process/windows-signals';
import { settingsOf, type Package } from './packages';

export interface Invocation {
  args: string[];
  env: Record<string, string>;
  token: vscode.CancellationToken;
  onOutput?(text: string, stream: 'stdout' | 'stderr'): void;
}

const SECONDS_FOR_CLEANUP = 15;

/** VS Code writes `c:`, and cucumber-js finds step files under `C:`. Node would then load each module under both. */
function withCapitalDrive(path: string): string {
  return path.replace(/^[a-z]:/, (drive) => drive.toUpperCase());
}

/** Runs the package's tests, or lists them. Resolves to the exit code. */
export function runCommand(target: Package, { args, env, token, onOutput }: Invocation): Promise<number> {
  const { node, testArgs } = settingsOf(target);
  const windowsSignals = process.platform === 'win32' ? new WindowsSignals(require) : undefined;
  const child = spawn(node, [withCapitalDrive(target.script), target.command, ...args, ...testArgs], {
    cwd: withCapitalDrive(target.folder),
    env: { ...process.env, ...env, ...windowsSignals?.variables },
    stdio: ['ignore', 'pipe', 'pipe'],
    windowsHide: true,
  });
  for (const stream of ['stdout', 'stderr'] as const) {
    child[stream].setEncoding('utf8').on('data', (text: string) => onOutput?.(text, stream));
  }
  const send = (signal: NodeJS.Signals): unknown =>
    windowsSignals ? windowsSignals.send(child, signal) : child.kill(signal);
  const stopping = token.onCancellationRequested(() => {
    send('SIGTERM');
    setTimeout(() => send('SIGKILL'), SECONDS_FOR_CLEANUP * 1000).unref();
  });
  return new Promise((resolve) => {
    child.on('error', ({ message }) =>
      onOutput?.(`${message}. Check the setting fredastaire.node.\n`, 'stderr'),
    );
    child.on('close', (code) => {
      stopping.dispose();
      resolve(code ?? 1);
    });
  });
}

/** As `runCommand`, under the debugger, which keeps the output and the exit code to itself. */
export async function debugCommand(
  target: Package,
  { args, env, token }: Invocation,
  testRun: vscode.TestRun,
): Promise<void> {
  const { node, testArgs } = settingsOf(target);
  const key = JSON.stringify(env);
  const isOurs = (session: vscode.DebugSession): boolean =>
    !session.parentSession && session.configuration.key === key;
  const listeners: vscode.Disposable[] = [];
  const ended = new Promise<void>((resolve) => {
    listeners.push(
      vscode.debug.onDidTerminateDebugSession((session) => isOurs(session) && resolve()),
      vscode.debug.onDidStartDebugSession((session) => {
        if (isOurs(session)) {
          listeners.push(token.onCancellationRequested(() => vscode.debug.stopDebugging(session)));
        }
      }),
    );
  });
  const configuration = {
    type: 'node',
    request: 'launch',
    name: 'fredastaire',
    key,
    runtimeExecutable: node,
    program: withCapitalDrive(target.script),
    // Time at a breakpoint must not fail the step.
    args: [target.command, ...args, ...testArgs, ...(target.command === 'test' ? ['--timeout', '0'] : [])],
    cwd: withCapitalDrive(target.folder),
    env,
    outputCapture: 'std',
    skipFiles: ['<node_internals>/**', '**/node_modules/**'],
  };
  try {
    if (await vscode.debug.startDebugging(target.workspaceFolder, configuration, { testRun })) await ended;
  } finally {
    for (const listener of listeners) listener.dispose();
  }
}
