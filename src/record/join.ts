import type { DefinitionRecord, RecordPart, SuiteRecord } from './types';
import { distinct, emptySuite, visitAllSteps } from './walk';

/** Joins what several workers or shards saw, in the order given. The parts are used up. */
export function joinParts(parts: RecordPart[]): RecordPart {
  const definitions: DefinitionRecord[] = [];
  const indexes = new Map<string, number>();
  const indexOf = (definition: DefinitionRecord): number => {
    const key = JSON.stringify([definition.name, definition.place?.file, definition.place?.line]);
    const index = indexes.get(key) ?? definitions.push(definition) - 1;
    indexes.set(key, index);
    return index;
  };
  for (const part of parts) {
    const moved = part.definitions.map(indexOf);
    visitAllSteps(part.root, (step) => {
      if (step.definition !== undefined) step.definition = moved[step.definition];
    });
  }
  const root = joinRoots(parts.map((part) => part.root));
  const features = parts.flatMap((part) => part.features);
  return { root, definitions, features: distinct(features, (feature) => feature.file) };
}

export function joinRoots(roots: SuiteRecord[]): SuiteRecord {
  return {
    ...emptySuite(),
    before: roots.flatMap((root) => root.before),
    after: roots.flatMap((root) => root.after),
    tests: roots.flatMap((root) => root.tests),
    suites: roots.flatMap((root) => root.suites),
  };
}
