import { RECORD_VERSION, type DefinitionRecord, type RecordPart, type RunRecord } from './types';
import { emptySuite, visitAllSteps } from './walk';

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
  const root = {
    ...emptySuite(),
    before: parts.flatMap((part) => part.root.before),
    after: parts.flatMap((part) => part.root.after),
    tests: parts.flatMap((part) => part.root.tests),
    suites: parts.flatMap((part) => part.root.suites),
  };
  const features = parts.flatMap((part) => part.features);
  return { root, definitions, features: distinct(features, (feature) => feature.file) };
}

/** Joins the records of shards. A record that is given twice is noted twice, and its tests count once. */
export function joinRecords(records: RunRecord[]): RunRecord {
  const shardOf = (record: RunRecord): number => record.runs[0]?.shard?.number ?? 0;
  const ordered = records.toSorted((a, b) => shardOf(a) - shardOf(b));
  const warnings = ordered.flatMap((record) => record.warnings);
  return {
    version: RECORD_VERSION,
    title: [...new Set(ordered.map((record) => record.title))].join(', '),
    runs: ordered.flatMap((record) => record.runs),
    merged: true,
    ...joinParts(distinct(ordered, (record) => record.runs.map((run) => run.id).join())),
    warnings: distinct(warnings, ({ code, file, line, message }) => `${code} ${file}:${line} ${message}`),
  };
}

function distinct<Item>(items: Item[], keyOf: (item: Item) => string): Item[] {
  return [...new Map(items.map((item) => [keyOf(item), item])).values()];
}
