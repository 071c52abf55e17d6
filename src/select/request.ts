import { shared } from '../../steps/shared';

/** What `fredastaire test` asks of the interface. */
export interface Request {
  /** If there are any, only their tests run. */
  named: NamedFile[];
  /** Whether only the last failures run. */
  failed: boolean;
  /** The files on record that no longer exist, and for which all tests are run. */
  gone: string[];
  /** Whether it may leave out what an earlier run crashed in, and so cannot stand for that run. */
  isPart: boolean;
  /** Whether it is a failure to select no test. */
  needsTests: boolean;
}

export interface NamedFile {
  file: string;
  /** Whether it was also named without a line. */
  whole: boolean;
  lines: number[];
}

// It travels among Mocha's options. They reach the workers, and unlike a variable no Mocha that a test starts.
type Carrier = { fredastaireRequest?: string };

const receipt = (): { taken: boolean } => shared('request', () => ({ taken: false }));

/** Returns a function that tells whether a run has begun with it. */
export function sendRequest(options: object, request: Request): () => boolean {
  (options as Carrier).fredastaireRequest = JSON.stringify(request);
  return () => receipt().taken;
}

export function hasRequest(mocha: Mocha): boolean {
  return (mocha.options as Carrier).fredastaireRequest !== undefined;
}

export function takeRequest(mocha: Mocha): Request | undefined {
  const text = (mocha.options as Carrier).fredastaireRequest;
  if (text === undefined) return undefined;
  receipt().taken = true;
  return JSON.parse(text) as Request;
}
