// The entry `fredastaire/browser`: the names of `fredastaire` and of `fredastaire/match`, as one ES module.
import { noteEndOfOwnCode } from './platform/own-code.js';
import fredastaire from '../index.js';
import * as shapes from '../match/index.js';
import { registerInterface } from './bind.js';

export * from '../match/index.js';

export const addSteps = fredastaire.addSteps;
export { fixture } from '../../steps/fixtures/fixture.js';
export { defineParameterType } from '../../steps/registry/parameter-types.js';
export { beforeScenario } from '../../steps/registry/scenario-hooks.js';
export { clearSteps, getSteps } from '../../steps/registry/steps.js';
export { aroundStep } from '../../steps/running/around-step.js';
export { attach } from '../../steps/running/attach.js';
export { cleanup, onFailure } from '../../steps/running/cleanup.js';
export { current } from '../../steps/running/current.js';
export { across, lazy } from '../../steps/running/data.js';
export { eventually } from '../../steps/running/eventually.js';
export { oncePerRun } from '../../steps/running/once.js';
export { step } from '../../steps/running/step.js';
export { validated } from '../../steps/running/validated.js';
export { world } from '../../steps/running/world.js';
export { cases } from '../declare/cases.js';
export { and, but, given, thus, when } from '../declare/keywords.js';
export { DataTable } from '../gherkin/table.js';
export { runScript } from '../scripts/run-script.js';
export { serve } from '../serve/serve.js';
export { matchSnapshot } from '../snapshots/match-snapshot.js';
export { filesAt } from '../tables/files.js';

export type { StepInfo } from '../../steps/running/around-step.js';
export type { Across, Lazy } from '../../steps/types/data.js';
export type { Steps, World } from '../../steps/types/declared.js';
export type { Done, StepContext } from '../../steps/types/definitions.js';
export type { Chain } from '../declare/keywords.js';
export type { Fixture, FixtureRow } from '../tables/types.js';

export default fredastaire;

// A shape takes a function with a capital letter for a class, and the minifier may give ours such a name.
for (const [name, each] of Object.entries(shapes)) {
  if (typeof each === 'function') Object.defineProperty(each, 'name', { value: name });
}

registerInterface();
noteEndOfOwnCode(new Error());
