// Which specs a run may leave unloaded: features, which have no side effects, and all specs under `independentSpecs`.
import { isFeatureFile } from '../gherkin/file-names';
import { settings } from '../settings/settings';
import { realPath } from './paths';

/** @param always the files of Mocha's `--file`, which load for every test */
export function independenceOf(always: string[] = []): (spec: string) => boolean {
  const isClaimed = settings().independentSpecs?.value ?? false;
  const shared = new Set(always.map(realPath));
  return (spec) => (isClaimed || isFeatureFile(spec)) && !(shared.size > 0 && shared.has(realPath(spec)));
}
