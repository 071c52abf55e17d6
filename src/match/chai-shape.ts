import { valueText } from '../../steps/equality/contrast';
import { runChecks } from './checks/run-checks';
import { failureOf } from './report';
import { shapeText } from './rules/describe';
import { invalidShape, type Shape } from './shape';

declare global {
  namespace Chai {
    interface Assertion {
      /**
       * Asserts that the value matches a shape, and lists every mismatch. Needs `chai.use(chaiShape)`.
       * @example expect(response).to.matchShape({ status: 200 });
       */
      matchShape(shape: Shape, message?: string): Assertion;
    }
  }
}

/** The parts of chai 4, 5 and 6 that the plug-in uses. */
interface ChaiModule {
  Assertion: {
    addMethod(name: string, method: (this: object, shape: Shape, message?: string) => void): void;
  };
  AssertionError: new (message: string, properties: object, stackStart: unknown) => Error;
  config: { showDiff: boolean };
  util: { flag(assertion: object, name: string): unknown };
}

function negatedFailure(actual: unknown, shape: Shape): { message: string } | undefined {
  const { rule, checks } = runChecks(actual, shape, true);
  if (checks.some((check) => !check.passed)) return undefined;
  return { message: `expected ${valueText(actual)} not to match the shape ${shapeText(rule)}` };
}

/**
 * A chai plug-in that adds `matchShape`.
 * @example
 * chai.use(chaiShape);
 * expect(response).to.matchShape({ status: 200 });
 * expect(response).not.to.matchShape({ body: { error: String } });
 */
export function chaiShape(chai: object): void {
  const { Assertion, AssertionError, config, util } = chai as ChaiModule;
  Assertion.addMethod('matchShape', function (...args) {
    if (args.length < 1) throw invalidShape('matchShape() was given no shape. Pass it the shape to match.');
    const [shape, label = util.flag(this, 'message') as string | undefined] = args;
    const actual = util.flag(this, 'object');
    const negated = util.flag(this, 'negate');
    const failure = negated ? negatedFailure(actual, shape) : failureOf(runChecks(actual, shape).checks);
    if (!failure) return;
    // Not through `this.assert`, which would take `#{this}` in the user's data for a placeholder.
    const { message, ...diff } = failure;
    const properties = { ...diff, showDiff: config.showDiff && !negated };
    throw new AssertionError(label ? `${label}: ${message}` : message, properties, util.flag(this, 'ssfi'));
  });
}
