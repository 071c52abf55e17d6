import { shared } from '../../steps/shared';

/** What an adapter for another tool may add to the rules of the setting `workers`. It is read in the main process. */
export interface WorkerRules {
  /** Whether the tests of a unit may start beside those that are running. With nothing running, a unit starts anyway. */
  mayJoin?: (tests: Mocha.Test[], running: Mocha.Test[]) => boolean;
  /** Whether units start in the order of the plan, however long each took last time. */
  keepsOrder?: boolean;
  /** Whether workers inherit the variables that the configuration and the step files have set in the main process. */
  inheritsVariables?: boolean;
  /** More variables for a worker. */
  variablesOf?: (number: number, count: number) => Record<string, string>;
}

export const workerRules = shared('worker rules', (): WorkerRules => ({}));
