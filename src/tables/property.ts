import type * as FastCheck from 'fast-check';
import { codedError, TIMEOUT_CODE } from '../../steps/errors';
import { diffOf, explain, explainAll } from '../../steps/failures/failure';
import { isSkip } from '../../steps/failures/thrown';
import { now } from '../../steps/platform';
import { cleanup, onFailure } from '../../steps/running/cleanup';
import { frameFor } from '../../steps/running/context';
import { Frame } from '../../steps/running/frame';
import { failsCheck } from '../../steps/running/result';
import { Scope } from '../../steps/running/scope';
import { supersede } from '../../steps/running/superseded';
import { closeScope, handleFailure, type TaskFailure } from '../../steps/running/tasks';
import { andThen, originOf, within } from '../../steps/running/within';
import { indent, shorten, show } from '../../steps/show';
import type { Site } from '../../steps/site';
import { settings } from '../settings/settings';
import { loadFastCheck } from './fast-check';
import { checkKeys, refuser, type Refuse } from './table';
import type { PropertyOptions } from './types';

/** `it.prop`: checks its arguments while files load, and declares the test. */
export function declareProperty(
  declare: (title: string, fn: () => unknown) => Mocha.Test,
  site: Site,
  [title, arbitraries, fn, options = {}]: unknown[],
): Mocha.Test {
  const refuse: Refuse = refuser('it.prop', site);
  const fc = loadFastCheck(site);
  const isArbitrary = (value: unknown): boolean => 'generate' in Object(value) && 'shrink' in Object(value);
  if (!Array.isArray(arbitraries) || arbitraries.length === 0 || !arbitraries.every(isArbitrary)) {
    refuse(`it takes an array of arbitraries, such as [fc.integer()], but got ${show(arbitraries)}`);
  }
  if (typeof fn !== 'function') refuse(`it needs a function, but got ${show(fn)}`);
  checkKeys(options, ['runs', 'seed'], 'the options', refuse);
  const defaults = fc.readConfigureGlobal();
  const { runs = defaults.numRuns ?? 100, seed = defaults.seed } = options as PropertyOptions;
  if (!Number.isInteger(runs) || runs < 1) refuse(`runs must be a whole number from 1, but is ${show(runs)}`);
  if (seed !== undefined && !Number.isInteger(seed)) {
    refuse(`seed must be a whole number, but is ${show(seed)}`);
  }

  const property = {
    fc,
    arbitraries: arbitraries as unknown[],
    fn,
    runs,
    seed: settings().seed?.value ?? seed ?? randomSeed(),
  } as Property;
  return declare(title as string, function (this: Mocha.Context) {
    return runProperty(this, property);
  });
}

/** A retry keeps the seed, since with a new one a property that is false could pass. */
function randomSeed(): number {
  return Math.floor(Math.random() * 2 ** 31);
}

interface Property {
  fc: typeof FastCheck;
  arbitraries: FastCheck.Arbitrary<unknown>[];
  fn: (this: object, ...values: unknown[]) => unknown;
  runs: number;
  seed: number;
}

/** Shrinking stops at this share of the timeout, so that the failure is reported, and not the timeout. */
const SHRINKING_SHARE = 0.8;

interface Failure {
  error: Error;
  example: string;
  scope: Scope | undefined;
}

/** The body of a property's test. */
async function runProperty(context: Mocha.Context, property: Property): Promise<void> {
  const { fc, arbitraries, runs, seed } = property;
  const test = frameFor('A property was run', 'Declare it with it.prop().').root;
  const runnable = context.runnable();
  const replay = `To replay it, set FREDASTAIRE_SEED=${seed}`;
  test.hint = replay;
  const started = now();
  const isPast = (share: number): boolean =>
    !test.running || (runnable.timeout() > 0 && now() - started > runnable.timeout() * share);

  // If a timeout cuts a run of the property off, the test runs that run's failure handlers and cleanups.
  let latest: Scope | undefined;
  onFailure(async (error) => latest && throwAll(undefined, await handleFailure(latest, error)));
  cleanup(async () => latest && throwAll(undefined, await closeScope(latest)));

  let passed = 0;
  let failure: Failure | undefined;
  const timeout = Object.assign(new Error(), { code: TIMEOUT_CODE });
  const predicate = async (values: unknown[]): Promise<void> => {
    // fast-check cannot be told to stop. Once it has a failure, passing every further run ends its shrinking.
    if (failure && (runnable.pending || isPast(SHRINKING_SHARE))) return;
    try {
      if (isPast(1)) throw timeout;
      if (latest && latest !== failure?.scope) supersede(latest);
      latest = new Scope(Object.create(test.scope.state) as object, test.scope);
      await runOnce(property, new Frame(latest, test), values);
      if (failure) supersede(latest);
      else passed++;
    } catch (error) {
      // A skip while the example shrinks does not undo the failure.
      if (isSkip(error) && failure) return;
      if (!fc.PreconditionFailure.isFailure(error)) {
        if (failure?.scope) supersede(failure.scope);
        const example = values.map((value) => fc.stringify(value)).join(', ');
        failure = { error: error as Error, example, scope: latest };
      }
      throw error;
    }
  };
  // `fc.assert` works in every supported fast-check. The values go in one tuple, since version 5 adds arguments after
  // them.
  let rejected: { cause: unknown } | undefined;
  try {
    await fc.assert(fc.asyncProperty(fc.tuple(...arbitraries), predicate), { numRuns: runs, seed });
  } catch (cause) {
    rejected = { cause };
  }
  // What the property throws after a timeout has aborted it becomes the cause of that timeout.
  if (!test.running && failure && failure.scope === latest && failure.error !== timeout) throw failure.error;
  if (!test.running || !(failure || rejected)) return;

  if (failure?.error === timeout) {
    const message = `Timeout of ${runnable.timeout()}ms exceeded after ${passed} of ${runs} runs.`;
    throw Object.assign(timeout, { message, stack: `Error: ${message}` });
  }
  test.hint = undefined;
  if (failure && isSkip(failure.error)) throw failure.error;
  if (failure) throw falsified(failure, passed + 1, replay);
  const message = `Only ${passed} of ${runs} runs were made: fc.pre() turned too many down, or an arbitrary threw. ${replay}`;
  throw Object.assign(codedError('PROPERTY_FAILED', message), rejected);
}

function falsified({ error, example }: Failure, run: number, replay: string): Error {
  const diff = diffOf(error);
  // The rest of such a message is its diff, which Mocha shows.
  const reason = diff ? error.message.split('\n', 1)[0] : error.message;
  const head = `The property failed in run ${run}. Shrunk, its example is:\n${indent(shorten(example, 2000), 7)}`;
  const message = `${head}\n${indent(`${reason}\n${replay}`, 5)}`;
  return Object.assign(codedError('PROPERTY_FAILED', message), diff, { cause: error });
}

/** One run, on a fresh world, with its own cleanup. */
async function runOnce({ fc, fn }: Property, frame: Frame, values: unknown[]): Promise<void> {
  let error: Error | undefined;
  let skipped: unknown;
  try {
    await within(frame, () =>
      andThen(fn.apply(frame.scope.state, values), (verdict) => {
        if (failsCheck(verdict)) throw codedError('CHECK_FAILED', `It returned ${show(verdict)}.`);
      }),
    );
  } catch (thrown) {
    if (fc.PreconditionFailure.isFailure(thrown) || isSkip(thrown)) skipped = thrown;
    else if (!frame.root.running) throw thrown;
    else error = explain(thrown as Error, originOf(thrown), frame);
  }
  if (!frame.root.running) return;
  const ofHandlers = error ? await handleFailure(frame.scope, error) : [];
  throwAll(error, [...ofHandlers, ...(await closeScope(frame.scope))]);
  if (skipped) throw skipped as Error;
}

function throwAll(error: Error | undefined, failures: TaskFailure[]): void {
  const all = explainAll(error, failures);
  if (all) throw all;
}
