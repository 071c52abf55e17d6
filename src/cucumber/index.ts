// `fredastaire/cucumber`: the API of cucumber-js 12. Its first step, hook or World puts the run's features under
// cucumber-js's rules.
export { DataTable } from './api/data-table';
export { After, AfterAll, AfterStep, Before, BeforeAll, BeforeStep } from './api/hooks';
export { HookTarget, parallelCanAssignHelpers, setParallelCanAssign } from './api/parallel';
export { defineParameterType } from './api/setters';
export { setDefaultTimeout, setDefinitionFunctionWrapper, setWorldConstructor } from './api/setters';
export { Status } from './api/status';
export { defineStep, Given, Then, When } from './api/steps';
export { wrapPromiseWithTimeout } from './api/setters';
export type * from './api/types';
export * from './api/unsupported';
export { context, world, World } from './api/world';
