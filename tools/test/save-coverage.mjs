import { takeCoverage } from 'node:v8';

// Mocha gives a parallel worker one second to exit, which is too short for it to write its coverage then.
export const mochaHooks = { afterAll: () => takeCoverage() };
