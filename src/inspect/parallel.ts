// A worker of a parallel run may get any one spec alone. It then lacks the steps that other specs define.
import { resolve } from 'node:path';
import { allDefinitions, type Definition } from '../../steps/registry/store';
import { locate } from '../../steps/site';
import { importedBy } from './files';

/** For each definition that was added while a spec loaded, that spec. */
export type Owners = Map<Definition, string>;

/** The map fills as the files load. */
export function trackOwners(root: Mocha.Suite): Owners {
  const owners: Owners = new Map();
  let before = new Set<Definition>();
  root.on('pre-require', () => {
    before = new Set(allDefinitions());
  });
  root.on('post-require', (_context, file) => {
    for (const definition of allDefinitions()) {
      if (!before.has(definition)) owners.set(definition, resolve(file));
    }
  });
  return owners;
}

/**
 * The specs that use a step which came with another, and which they are not seen to import. Only loading such a
 * spec alone can tell whether it has the step too.
 *
 * @param used the definitions that each file uses
 */
export function dependentSpecs(
  specs: string[],
  owners: Owners,
  used: Map<string, Set<Definition>>,
): string[] {
  if (owners.size === 0) return [];
  const sources = new Map([...owners.keys()].map((each) => [each, locate(each.site)?.file ?? '']));
  const allSpecs = new Set(specs);
  return specs.filter((spec) => {
    const files = importedBy(spec);
    const isMissing = (definition: Definition): boolean => {
      const source = sources.get(definition);
      if (source === undefined || owners.get(definition) === spec) return false;
      return !files.has(source) || allSpecs.has(source);
    };
    return [...files].some((file) => [...(used.get(file) ?? [])].some(isMissing));
  });
}
