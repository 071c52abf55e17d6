import { locateDefinition } from '../failures/source';
import { locate, showSite } from '../site';
import { warn } from '../warnings';
import type { Definition } from './store';

/** Two files that define one phrase seldom know of each other, and the tests of one then run the other's step. */
export function warnOfReplacement(definition: Definition): void {
  const { name, fn, replaces, meansToReplace } = definition;
  if (!replaces || meansToReplace || replaces.fn === fn) return;
  const file = locate(definition.site)?.file;
  // A file that has defined it before changes its own step, or is being loaded again.
  for (let old: Definition | undefined = replaces; old; old = old.replaces) {
    if (locate(old.site)?.file === file) return;
  }
  warn(
    'REPLACED_STEP',
    locateDefinition(definition),
    `The step "${name}" replaces the one at ${showSite(locateDefinition(replaces))}, for all tests. ` +
      'Rename one, or give each its { tags }. If it is meant, pass { replace: true } to addSteps().',
  );
}
