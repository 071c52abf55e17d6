import type { Definition } from '../../../steps/registry/store';
import { showPath } from '../../../steps/site';
import { definitionsOf, type Catalog } from './catalog';
import { contains, rangeOn } from './ranges';
import type { Place, Position, Range, Target } from './types';
import { valuesAsWritten } from './values';
import { matchesOrNone, type WrittenStep } from './written-step';

/** The definitions that the cursor is on: by their name, or by a step that stands for them. */
export function definitionsAt(
  catalog: Catalog,
  file: string,
  position: Position,
): { range: Range; isExact: boolean; definitions: Definition[] } | undefined {
  // The code in a gap is left to the editor's own support for the language.
  const isAt = ({ range, form, code }: WrittenStep): boolean =>
    form === 'feature'
      ? range.start.line === position.line
      : (code?.slots.flat().filter(({ end }) => !end) ?? [{ range }]).some((each) =>
          contains(each.range, position),
        );
  const steps = catalog.stepsIn(file).filter(isAt);
  const names = [...catalog.definitionsIn(file).values()].filter(({ range }) => contains(range, position));
  for (const isExact of [true, false]) {
    const used = steps.filter(({ form }) => (form !== 'computed') === isExact);
    if (used[0]) {
      return { range: used[0].range, isExact, definitions: [...new Set(used.flatMap(definitionsOf))] };
    }
    const named = names.filter(({ name }) => (name !== undefined) === isExact);
    if (named[0]) {
      return { range: named[0].range, isExact, definitions: named.map(({ definition }) => definition) };
    }
  }
  return undefined;
}

export function targetAt(catalog: Catalog, file: string, position: Position): Target | undefined {
  const found = definitionsAt(catalog, file, position);
  const definitions = found?.definitions.flatMap((definition) => {
    const place = catalog.placeOf(definition);
    if (!place) return [];
    const where = `${showPath(place.file)}:${place.range.start.line + 1}`;
    return {
      file: place.file,
      range: place.range,
      name: definition.name,
      tags: definition.scope?.tags,
      where,
    };
  });
  if (!found || !definitions?.length) return undefined;
  return { ...found, definitions };
}

export function referencesAt(
  catalog: Catalog,
  file: string,
  position: Position,
  withDefinitions: boolean,
): Place[] {
  const definitions = definitionsAt(catalog, file, position)?.definitions ?? [];
  if (definitions.length === 0) return [];
  const declarations = withDefinitions ? definitions.flatMap((each) => catalog.placeOf(each) ?? []) : [];
  return [...declarations, ...catalog.usesOf(definitions)].map((each) => ({
    file: each.file,
    range: each.range,
  }));
}

/** Where the steps of a feature have the values of their parameters. */
export function valueRanges(catalog: Catalog, file: string): Range[] {
  return catalog.stepsIn(file).flatMap(({ text, range: { start }, readings: [reading] }) => {
    const [match, other] = reading ? matchesOrNone(reading) : [];
    const spans = reading && match && !other ? valuesAsWritten(match.definition, text, reading) : undefined;
    return (spans ?? []).map((span) =>
      rangeOn(start.line, start.character + span.start, start.character + span.end),
    );
  });
}
