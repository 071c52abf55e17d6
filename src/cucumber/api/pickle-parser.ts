// The helpers that hooks use to look from a pickle back into its feature.
import type * as Messages from '@cucumber/messages' with { 'resolution-mode': 'import' };

interface Derived {
  astNodeIds: readonly string[];
}

function nodeOf<Node>({ astNodeIds }: Derived, nodes: Record<string, Node>): Node {
  return astNodeIds.map((id) => nodes[id]).find(Boolean) as Node;
}

function scenariosIn({ feature }: Messages.GherkinDocument): Messages.Scenario[] {
  const children = feature?.children.flatMap((child) => child.rule?.children ?? child) ?? [];
  return children.flatMap(({ scenario }) => scenario ?? []);
}

export const PickleParser = {
  /** The place of a scenario, or of its row of examples. */
  getPickleLocation(about: {
    gherkinDocument: Messages.GherkinDocument;
    pickle: Messages.Pickle;
  }): Messages.Location {
    const [scenarioId, rowId] = about.pickle.astNodeIds;
    const scenario = scenariosIn(about.gherkinDocument).find(({ id }) => id === scenarioId);
    const row = scenario?.examples.flatMap(({ tableBody }) => tableBody).find(({ id }) => id === rowId);
    return (row ?? scenario)?.location as Messages.Location;
  },

  /** The steps of a pickle by their ids. */
  getPickleStepMap(pickle: Messages.Pickle): Record<string, Messages.PickleStep> {
    return Object.fromEntries(pickle.steps.map((step) => [step.id, step]));
  },

  getScenarioDescription(about: {
    pickle: Messages.Pickle;
    gherkinScenarioMap: Record<string, Messages.Scenario>;
  }): string {
    return nodeOf(about.pickle, about.gherkinScenarioMap).description;
  },

  getStepKeyword(about: {
    pickleStep: Messages.PickleStep;
    gherkinStepMap: Record<string, Messages.Step>;
  }): string {
    return nodeOf(about.pickleStep, about.gherkinStepMap).keyword;
  },
};
