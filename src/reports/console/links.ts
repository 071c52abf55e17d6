// What passes between the interface and our reporter. Mocha makes the reporter, and hands it only the runner.
import type { Frame } from '../../../steps/running/frame';
import { shared } from '../../../steps/shared';

export interface Links {
  /** The paths of the reports that the run writes. */
  reports?: string[];
  /** On GitHub Actions, the root of the repository. */
  workspace?: string | undefined;
  /** Hears of each step that starts, on a terminal. */
  onStep?: ((frame: Frame) => void) | undefined;
}

const byRoot = shared('reporter links', () => new WeakMap<Mocha.Suite, Links>());

export function linksOf(root: Mocha.Suite): Links {
  const links = byRoot.get(root) ?? {};
  byRoot.set(root, links);
  return links;
}

/** Whether standard output can show live lines. */
export function isTerminal(): boolean {
  return process.stdout.isTTY === true && process.env.TERM !== 'dumb';
}
