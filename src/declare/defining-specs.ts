import { allDefinitions, registry, type Definition } from '../../steps/registry/store';
import { realPath } from '../plan/paths';

/** For each definition that was added while a spec loaded, the real path of that spec. */
export type DefiningSpecs = Map<Definition, string>;

/** The map fills as the files load. */
export function trackDefiningSpecs(
  root: Mocha.Suite,
  definingSpecs: DefiningSpecs = new Map(),
): DefiningSpecs {
  let before = new Set<Definition>();
  let version = -1;
  root.on('pre-require', () => {
    if (version !== registry.version) before = new Set(allDefinitions());
    ({ version } = registry);
  });
  root.on('post-require', (_context, file) => {
    for (const definition of version === registry.version ? [] : allDefinitions()) {
      if (!before.has(definition)) definingSpecs.set(definition, realPath(file));
    }
  });
  return definingSpecs;
}
