// A worker of a parallel run may get any one spec alone. It then lacks the steps that other specs define.
import { resolve } from 'node:path';
import { allDefinitions, type Definition } from '../../steps/registry/store';
import { locate } from '../../steps/site';
import { importedBy } from './files';

/** For each definition that was added while a spec loaded, that spec. */
export type DefiningSpecs = Map<Definition, string>;

/** The map fills as the files load. */
export function trackDefiningSpecs(root: Mocha.Suite): DefiningSpecs {
  const definingSpecs: DefiningSpecs = new Map();
  let before = new Set<Definition>();
  root.on('pre-require', () => {
    before = new Set(allDefinitions());
  });
  root.on('post-require', (_context, file) => {
    for (const definition of allDefinitions()) {
      if (!before.has(definition)) definingSpecs.set(definition, resolve(file));
    }
  });
  return definingSpecs;
}

/**
 * The specs that use a step which another spec loaded, and that do not visibly import its file. Only loading such a
 * spec alone can tell whether it has the step too.
 *
 * @param used the definitions that each file uses
 */
export function dependentSpecs(
  specs: string[],
  definingSpecs: DefiningSpecs,
  used: Map<string, Set<Definition>>,
): string[] {
  if (definingSpecs.size === 0) return [];
  const sources = new Map([...definingSpecs.keys()].map((each) => [each, locate(each.site)?.file ?? '']));
  const allSpecs = new Set(specs);
  return specs.filter((spec) => {
    const files = importedBy(spec);
    const isMissing = (definition: Definition): boolean => {
      const source = sources.get(definition);
      if (source === undefined || definingSpecs.get(definition) === spec) return false;
      return !files.has(source) || allSpecs.has(source);
    };
    return [...files].some((file) => [...(used.get(file) ?? [])].some(isMissing));
  });
}
