// The features as cucumber-js has parsed, filtered and ordered them. We parse nothing a second time.
import type * as Messages from '@cucumber/messages' with { 'resolution-mode': 'import' };
import { codedError } from '../../../steps/errors';
import { compileFeature, type Group, type Scenario } from '../../gherkin/feature';
import { findMistakes } from '../../gherkin/mistakes';
import { realPath } from '../../plan/paths';
import type { SourcedPickle } from './types';

/** Plain data, so that workers can be given the same. */
export interface Sources {
  features: { document: Messages.GherkinDocument; pickles: Messages.Pickle[] }[];
  /** The scenarios to run, in order: the index of a feature, and that of one of its pickles. */
  selected: [feature: number, pickle: number][];
}

/** A scenario, with the groups that it is in. */
export interface PlacedScenario {
  scenario: Scenario;
  feature: Group;
  rule: Group | undefined;
}

export interface Scenarios {
  /** The real paths of all the features. */
  files: string[];
  /** In the order in which they are to run. */
  selected: PlacedScenario[];
  others: PlacedScenario[];
}

/** Gathers the features from the Messages of their parsing. */
export class SourceCollector {
  private readonly texts = new Map<string | undefined, string>();
  private readonly features = new Map<string | undefined, Sources['features'][number]>();

  add({ source, gherkinDocument: document, pickle }: Messages.Envelope): void {
    if (pickle) this.features.get(pickle.uri)?.pickles.push(pickle);
    else if (document) this.features.set(document.uri, { document, pickles: [] });
    else if (source) this.texts.set(source.uri, source.data);
  }

  /** Warns of what Gherkin drops silently, such as a step with a misspelt keyword. */
  warnOfMistakes(): void {
    for (const [uri, { document }] of this.features) {
      findMistakes(fileOf(document), this.texts.get(uri)?.split(/\r?\n/) ?? [], document, true);
    }
  }

  /** A plug-in may have put a pickle of its own in the place of one, or have listed one twice. */
  select(sourcedPickles: SourcedPickle[]): Sources {
    const features = [...this.features.values()];
    const featureIndices = new Map(features.map(({ document }, at) => [document.uri, at]));
    const unused = new Map(features.flatMap(({ pickles }) => pickles.map(({ id }, at) => [id, at])));
    const selected = sourcedPickles.map(({ gherkinDocument, pickle }): [number, number] => {
      const { uri } = gherkinDocument;
      if (!featureIndices.has(uri)) {
        featureIndices.set(uri, features.push({ document: gherkinDocument, pickles: [] }) - 1);
      }
      const featureAt = featureIndices.get(uri) as number;
      const feature = features[featureAt] as Sources['features'][number];
      const at = unused.get(pickle.id) ?? feature.pickles.length;
      unused.delete(pickle.id);
      feature.document = gherkinDocument;
      feature.pickles[at] = pickle;
      return [featureAt, at];
    });
    return { features, selected };
  }
}

function fileOf({ uri = '' }: Messages.GherkinDocument): string {
  return realPath(uri);
}

export function scenariosOf({ features, selected }: Sources): Scenarios {
  const all = features.map(({ document, pickles }) => placeAll(document, pickles));
  const chosen = selected.map(([feature, pickle]) => {
    const placed = all[feature]?.[pickle];
    if (placed) return placed;
    const { name, uri } = features[feature]?.pickles[pickle] ?? {};
    throw codedError(
      'INVALID_FEATURE',
      `A plug-in has added the scenario "${name}", which ${uri} does not hold.`,
    );
  });
  const isChosen = new Set(chosen);
  return {
    files: features.map(({ document }) => fileOf(document)),
    selected: chosen,
    others: all.flat().filter((each): each is PlacedScenario => !!each && !isChosen.has(each)),
  };
}

/** In the order of the pickles. */
function placeAll(
  document: Messages.GherkinDocument,
  pickles: Messages.Pickle[],
): (PlacedScenario | undefined)[] {
  const lines = rowLines(document);
  // Older versions of Gherkin give a pickle no location.
  const located = pickles.map((pickle) => ({ ...pickle, location: lines.get(pickle.astNodeIds[1]) }));
  const feature = compileFeature(fileOf(document), document, located);
  const placed = new Map<Messages.Pickle, PlacedScenario>();
  for (const group of feature ? [feature, ...feature.rules] : []) {
    const rule = group === feature ? undefined : group;
    for (const scenario of group.scenarios) {
      placed.set(scenario.pickle, { scenario, feature: feature as Group, rule });
    }
  }
  return located.map((copy, at) => {
    const found = placed.get(copy);
    // Hooks get the very object that formatters have.
    if (found) found.scenario.pickle = pickles[at] as Messages.Pickle;
    return found;
  });
}

function rowLines({ feature }: Messages.GherkinDocument): Map<string | undefined, Messages.Location> {
  const children = feature?.children.flatMap((child) => child.rule?.children ?? child) ?? [];
  const rows = children.flatMap(
    ({ scenario }) => scenario?.examples.flatMap(({ tableBody }) => tableBody) ?? [],
  );
  return new Map(rows.map(({ id, location }) => [id, location]));
}

/**
 * Groups that run these scenarios in this order. Mocha runs a suite's tests before its inner suites, so a feature
 * comes more than once where the order asks for that, as `--order random` does.
 */
export function inGroups(scenarios: PlacedScenario[]): { file: string; group: Group }[] {
  const groups: { file: string; group: Group }[] = [];
  const emptied = (group: Group): Group => ({ ...group, scenarios: [], rules: [] });
  let previous: PlacedScenario | undefined;
  for (const placed of scenarios) {
    const { scenario, feature, rule } = placed;
    const goesOn = previous?.feature === feature && (rule !== undefined || previous.rule === undefined);
    if (!goesOn) groups.push({ file: scenario.location.file, group: emptied(feature) });
    const { group } = groups.at(-1) as { group: Group };
    if (rule && !(goesOn && previous?.rule === rule)) group.rules.push(emptied(rule));
    (group.rules.at(-1) ?? group).scenarios.push(scenario);
    previous = placed;
  }
  return groups;
}
