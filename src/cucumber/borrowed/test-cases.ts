// A scenario as Messages announce it: its hooks and its steps, each with an id.
import type * as Messages from '@cucumber/messages' with { 'resolution-mode': 'import' };
import { findMatches } from '../../../steps/matching/lookup';
import type { Definition } from '../../../steps/registry/store';
import type { Scenario } from '../../gherkin/feature';
import { testCase } from '../../gherkin/messages';
import { hooksFor, type Hook } from '../support';
import { sourceOf } from './library';
import type { LibraryStep } from './types';

export interface TestCase {
  id: string;
  pickle: Messages.Pickle;
  steps: TestStep[];
}

export type TestStep =
  { id: string; hook: Hook } | { id: string; pickleStep: Messages.PickleStep; definitions: Definition[] };

/** The ids follow from `id`, so a worker makes the same ones as the main process. */
export function assemble({ pickle, tags }: Scenario, id: string): TestCase {
  let count = 0;
  const hookStep = (hook: Hook): TestStep => ({ id: `${id}-${count++}`, hook });
  const steps = [
    ...hooksFor('Before', tags).map(hookStep),
    ...pickle.steps.map((pickleStep) => ({
      id: `${id}-${count++}`,
      pickleStep,
      definitions: definitionsFor(pickleStep.text, tags),
    })),
    ...hooksFor('After', tags).map(hookStep),
  ];
  return { id, pickle, steps };
}

function definitionsFor(text: string, tags: string[]): Definition[] {
  try {
    return findMatches(text, () => tags).map(({ definition }) => definition);
  } catch {
    // The step fails with this error when its turn comes.
    return [];
  }
}

/** The definitions that cucumber-js has loaded, in its own form. Formatters know of no others. */
export function sourcesOf(definitions: Definition[]): LibraryStep[] {
  return definitions.flatMap((definition) => sourceOf(definition) ?? []);
}

export function envelopeOfCase({ id, pickle, steps }: TestCase, testRunStartedId: string): Messages.Envelope {
  return testCase({ testRunStartedId, pickleId: pickle.id, id }, steps.map(messageOfStep));
}

function messageOfStep(step: TestStep): Messages.TestStep {
  if ('hook' in step) return { id: step.id, hookId: step.hook.id };
  const sources = sourcesOf(step.definitions);
  let lists: readonly Messages.StepMatchArgumentsList[] | undefined;
  return {
    id: step.id,
    pickleStepId: step.pickleStep.id,
    stepDefinitionIds: sources.map(({ id }) => id),
    // Few formatters read this, and working it out costs as much as running the step.
    get stepMatchArgumentsLists() {
      return (lists ??= sources.map((source) => argumentsOf(source, step.pickleStep.text)));
    },
    set stepMatchArgumentsLists(value) {
      lists = value;
    },
  };
}

function argumentsOf({ expression }: LibraryStep, text: string): Messages.StepMatchArgumentsList {
  const stepMatchArguments = (expression.match(text) ?? []).map(({ group, parameterType }) => ({
    group: plainGroup(group),
    parameterTypeName: parameterType.name,
  }));
  return { stepMatchArguments };
}

function plainGroup({ start, value, children }: Messages.Group): Messages.Group {
  return { start, value, children: children?.map(plainGroup) };
}
