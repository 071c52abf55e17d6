import { groupBy } from '../text/group-by';
import type { DefinitionRecord, RecordPart, SuiteRecord } from './types';
import { distinct, emptySuite, visitAllSteps } from './walk';

/** Gives each definition one index, however many processes have described it. */
export class DefinitionList {
  readonly all: DefinitionRecord[] = [];
  private readonly indexes = new Map<string, number>();

  indexOf(definition: DefinitionRecord): number {
    const key = JSON.stringify([definition.name, definition.place?.file, definition.place?.line]);
    const index = this.indexes.get(key) ?? this.all.push(definition) - 1;
    this.indexes.set(key, index);
    return index;
  }
}

/** Joins what several workers or shards saw, in the order given. The parts are used up. */
export function joinParts(parts: RecordPart[]): RecordPart {
  const definitions = new DefinitionList();
  for (const part of parts) {
    const moved = part.definitions.map((definition) => definitions.indexOf(definition));
    visitAllSteps(part.root, (step) => {
      if (step.definition !== undefined) step.definition = moved[step.definition];
    });
  }
  const root = joinRoots(parts.map((part) => part.root));
  const features = parts.flatMap((part) => part.features);
  return { root, definitions: definitions.all, features: distinct(features, (feature) => feature.file) };
}

export function joinRoots(roots: SuiteRecord[]): SuiteRecord {
  return {
    ...emptySuite(),
    before: roots.flatMap((root) => root.before),
    after: roots.flatMap((root) => root.after),
    tests: roots.flatMap((root) => root.tests),
    suites: joinProjects(roots.flatMap((root) => root.suites)),
  };
}

/** Each project has one suite, however many shards or files have a part of it. */
export function joinProjects(suites: SuiteRecord[]): SuiteRecord[] {
  return [...groupBy(suites, (suite) => (suite.isProject ? suite.title : suite)).values()].flatMap(
    ([first, ...others]) => {
      if (!first || others.length === 0) return first ?? [];
      return { ...joinRoots([first, ...others]), title: first.title, isProject: true };
    },
  );
}
