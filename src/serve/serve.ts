import { resolve } from 'node:path';
import { codedError } from '../../steps/errors';
import { addNote } from '../../steps/failures/failure';
import { DEFAULT_TIMEOUT } from '../../steps/fixtures/definition';
import { withClockStopped } from '../../steps/fixtures/ask';
import { FixtureCall } from '../../steps/fixtures/fixture-call';
import { fs, NativeAbortController, NativePromise, now, workingDirectory } from '../../steps/platform';
import { attach } from '../../steps/running/attach';
import { cleanup, onFailure } from '../../steps/running/cleanup';
import { currentFrame, frameFor } from '../../steps/running/context';
import type { Frame } from '../../steps/running/frame';
import { signalOf } from '../../steps/running/try-signal';
import { pause, settledWithin } from '../../steps/running/waiting';
import { show } from '../../steps/show';
import { captureSite, showSite, type Site } from '../../steps/site';
import { findFreePort, isListening, LOOPBACK, portOf, statusAt } from './network';
import { Server, STOP_TIME } from './server';

export interface ServeOptions {
  /** A path to ask for, or the whole URL of a server with a fixed port. Default: `'/'`. */
  ready?: string;
  /** Variables beside those of the run. */
  env?: Record<string, string | number | undefined>;
  cwd?: string;
  /** In milliseconds, where 0 is no limit. It is not charged to the step or fixture that waits. Default: that fixture's timeout, or 60,000. */
  timeout?: number;
  /** Whether to accept a server that is running at the URL of `ready` already. */
  reuse?: boolean;
}

export interface Served {
  /** Such as `http://127.0.0.1:40213`, with no path. */
  url: string;
  port: number;
}

/** In milliseconds. */
const INTERVAL = 25;
/** In milliseconds: a failure waits this long for what the server has just printed, and for the news of its death. */
const OUTPUT_DELAY = 50;

/**
 * Starts a server, and waits until it answers with a status below 500. The server gets a free port as `PORT`. It ends,
 * with all that it has started, when a `cleanup` from the same place would run.
 *
 * @param command a string for the shell, or a program and its arguments
 * @example
 * const shop = fixture(() => serve('node server.js', { ready: '/health' }), { per: 'run' });
 */
export function serve(command: string | readonly string[], options: ServeOptions = {}): Promise<Served> {
  const site = captureSite(serve);
  const frame = frameFor('serve() was called', 'Call it from a fixture.');
  checkArguments(command, options, site);
  return withClockStopped(frame, 0, start(command, options, frame, site));
}

async function start(
  command: string | readonly string[],
  options: ServeOptions,
  frame: Frame,
  site: Site,
): Promise<Served> {
  const { ready = '/', env, cwd = '', reuse } = options;
  const isFixed = !ready.startsWith('/') || env?.PORT !== undefined;
  const url = new URL(
    ready.startsWith('/') ? `http://${LOOPBACK}:${env?.PORT ?? (await findFreePort())}${ready}` : ready,
  );
  const served = { url: url.origin, port: portOf(url) };

  if (isFixed && (await isListening(url))) {
    if (!reuse) {
      const advice = 'Stop it, or leave the port to serve(). To test against it, pass { reuse: true }.';
      throw failure(
        site,
        `Something answers at ${url.origin} already, so the tests would not run against your server. ${advice}`,
      );
    }
    await awaitReady(url, undefined, options, frame, site);
    return served;
  }

  const folder = resolve(workingDirectory(), cwd);
  if (!fs.existsSync(folder)) throw failure(site, `The folder ${show(cwd)} of its cwd does not exist.`);
  signalOf(frame).throwIfAborted();
  const variables = { ...process.env, PORT: String(served.port), ...env } as NodeJS.ProcessEnv;
  const server = new Server(command, { cwd: folder, env: variables });
  cleanup(() => {
    currentFrame()?.root.allowTime?.(STOP_TIME + 2000);
    return server.stop();
  });
  try {
    await awaitReady(url, server, options, frame, site);
  } catch (error) {
    // A retry may start another on the same port.
    await server.stop();
    throw error;
  }
  onFailure((error) => addEvidence(server, error));
  return served;
}

/** @param server undefined for one that was running already */
async function awaitReady(
  url: URL,
  server: Server | undefined,
  options: ServeOptions,
  frame: Frame,
  site: Site,
): Promise<void> {
  const timeout = options.timeout ?? FixtureCall.around(frame)?.definition.timeout ?? DEFAULT_TIMEOUT;
  const deadline = now() + (timeout || Infinity);
  const signal = signalOf(frame);
  const requests = new NativeAbortController();
  const abort = (): void => requests.abort();
  signal.addEventListener('abort', abort);
  void server?.ended.then(abort);
  let answer: number | string = 'no answer';
  try {
    while (now() < deadline) {
      const outcome = await settledWithin(statusAt(url, requests.signal), deadline - now());
      signal.throwIfAborted();
      if (server?.exit) {
        // A batch file such as npm.cmd runs only in a shell.
        const needsShell = process.platform === 'win32' && server.exit.error;
        const advice = needsShell ? ' On Windows, give a command such as npm or npx as one string.' : '';
        throw failure(
          site,
          `The server ${server.name} ${server.howItEnded} before it answered at ${url.href}.${advice}`,
          server,
        );
      }
      if (outcome?.status === 'fulfilled') answer = outcome.value as number | string;
      if (typeof answer === 'number' && answer < 500) return;
      await pause(INTERVAL);
    }
  } finally {
    signal.removeEventListener('abort', abort);
    abort();
  }
  const advice =
    typeof answer === 'number'
      ? `Its status was ${answer}.`
      : `The last request got ${answer}. Check that it listens there, such as on the port in the variable PORT.`;
  const subject = server ? `The server ${server.name}` : 'The running server';
  throw failure(
    site,
    `${subject} was not ready at ${url.href} after ${timeout}ms. ${advice} If it needs longer, give it { timeout }.`,
    server,
  );
}

async function addEvidence(server: Server, error: Error): Promise<void> {
  const since = currentFrame()?.root.subject().since ?? 0;
  await NativePromise.race([server.ended, pause(OUTPUT_DELAY)]);
  const printed = server.printedSince(since);
  if (server.exit) {
    addNote(error, `The server ${server.name} has died: it ${server.howItEnded}. ${server.lastOutput}`);
  }
  if (printed) attach(`output of ${server.name.slice(1, -1)}`, printed);
}

/** The server's output is in the stack alone. It may have lines like a stack's, which Mocha would rewrite there and not in the message. */
function failure(site: Site, problem: string, server?: Server): Error {
  const error = codedError('SERVER_FAILED', problem);
  // The frames of a loop that waits say nothing.
  error.stack = `${error.name} [${error.code}]: ${problem}\n    at serve (${showSite(site)}:1)`;
  if (server) addNote(error, server.lastOutput);
  return error;
}

function checkArguments(command: unknown, options: unknown, site: Site): void {
  const refuse = (problem: string): never => {
    throw codedError('INVALID_ARGUMENT', `serve() at ${showSite(site)} ${problem}`, TypeError);
  };
  const words: unknown[] = [command].flat();
  if (!words[0] || !words.every((word) => typeof word === 'string')) {
    refuse(`takes a command, as a string or an array of strings, but got ${show(command)}.`);
  }
  if (typeof options !== 'object' || !options) {
    refuse(`takes an object of options, but got ${show(options)}.`);
  }
  for (const [key, value] of Object.entries(options as object)) {
    const [wanted, holds] =
      OPTIONS.get(key) ?? refuse(`has no option ${show(key)}. Those are ${[...OPTIONS.keys()].join(', ')}.`);
    if (value !== undefined && !holds(value)) refuse(`takes ${wanted} as ${key}, but got ${show(value)}.`);
  }
  const { reuse, ready = '/', env } = options as ServeOptions;
  if (reuse && ready.startsWith('/') && env?.PORT === undefined) {
    refuse(
      "can reuse only a server with a fixed port. Give its whole URL, as in { ready: 'http://127.0.0.1:3000/' }.",
    );
  }
}

const OPTIONS = new Map<string, [wanted: string, holds: (value: unknown) => boolean]>([
  [
    'ready',
    [
      "a path such as '/health', or a whole URL,",
      (value) =>
        typeof value === 'string' &&
        (value.startsWith('/') || (/^https?:/.test(value) && URL.canParse(value))),
    ],
  ],
  ['env', ['an object', (value) => typeof value === 'object' && value !== null]],
  ['cwd', ['a path', (value) => typeof value === 'string']],
  ['timeout', ['milliseconds', (value) => typeof value === 'number' && value >= 0]],
  ['reuse', ['true or false', (value) => typeof value === 'boolean']],
]);
