// The entry `fredastaire/reporter`: the default reporter of this interface, under a name of its own.
import { findMocha } from '../../mocha/host';
import { createReporter } from './steps-reporter';

const StepsReporter: new (runner: object, options?: object) => object = createReporter(
  findMocha(),
  () => true,
);

export = StepsReporter;
