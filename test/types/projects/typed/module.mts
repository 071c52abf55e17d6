import fredastaire, { addSteps, given, world } from 'fredastaire';
import addStepsAlone, { getSteps } from 'fredastaire/steps';

export const steps = addSteps({ '{int} modules': (count) => count.toFixed() });
addStepsAlone(getSteps());

type FromModule = typeof steps;
declare module 'fredastaire' {
  interface Steps extends FromModule {}
  interface World {
    modules: number;
  }
}

given('2 modules').and('a clean slate');
fredastaire.when('a user', world.user);
world.modules.toFixed();
// @ts-expect-error: misspelt
given('2 moduls');
