// The way in for an adapter that runs features by another tool's rules.
import { codedError } from '../../steps/errors';
import { shared } from '../../steps/shared';
import { showPath } from '../../steps/site';
import type { Scenario } from '../gherkin/feature';
import type { MochaModule } from '../mocha/host';
import type { TestRoutine } from '../run/parts';

export type ScenarioAdapter = (scenario: Scenario) => TestRoutine;

/** Under such rules a feature is plain Gherkin: none of our tags means anything, and the adapter makes the world. */
export interface FeatureRules {
  /** The module that brings them, for a message. */
  name: string;
  /** Called once for each root suite, with or without features. */
  adopt(host: MochaModule, root: Mocha.Suite): ScenarioAdapter;
}

interface BoundRoot {
  host: MochaModule;
  adapter: ScenarioAdapter | undefined;
  /** A feature that has been declared under our own rules. */
  ownFeature: string | undefined;
}

const state = shared('feature rules', () => ({
  rules: undefined as FeatureRules | undefined,
  roots: new WeakMap<Mocha.Suite, BoundRoot>(),
  latest: undefined as Mocha.Suite | undefined,
  listener: undefined as (() => void) | undefined,
}));

/** From now on, features follow these rules. It may come before the interface is bound, or while files load. */
export function setFeatureRules(rules: FeatureRules): void {
  state.rules = rules;
  state.listener?.();
  const root = state.latest;
  const bound = root && state.roots.get(root);
  if (!bound || bound.adapter) return;
  if (bound.ownFeature) {
    throw codedError(
      'INVALID_SETTING',
      `A step or hook of ${rules.name} was loaded after ${showPath(bound.ownFeature)}, which would run without its rules and hooks. ` +
        'Load the step files first: with --require, or with the setting "steps".',
    );
  }
  bound.adapter = rules.adopt(bound.host, root);
}

/** Calls `listener` when a step file brings another tool's rules. */
export function onFeatureRules(listener: () => void): void {
  state.listener = listener;
}

/** For each root suite, as the interface is bound to it, and again before step files that had to wait load for it. */
export function offerRoot(host: MochaModule, root: Mocha.Suite): void {
  state.latest = root;
  if (state.roots.get(root)?.adapter) return;
  state.roots.set(root, { host, adapter: state.rules?.adopt(host, root), ownFeature: undefined });
}

/** How the scenarios of a feature that is being declared run. Undefined under our own rules. */
export function adapterOf(root: Mocha.Suite, file: string): ScenarioAdapter | undefined {
  const bound = state.roots.get(root);
  if (bound && !bound.adapter) bound.ownFeature ??= file;
  return bound?.adapter;
}
