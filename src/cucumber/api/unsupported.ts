// The exports of cucumber-js that belong to its own runner. Importing one is harmless, and any use of it throws.
import { codedError } from '../../../steps/errors';
import { PickleParser } from './pickle-parser';

const REPORTS =
  'Use a Mocha reporter, or the setting "report", which also writes Cucumber Messages (.ndjson). ' +
  'Formatters run under: fredastaire cucumber';
const RUNNER = 'Run the features with Mocha: mocha --ui fredastaire, or its API.';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a project should get as far as the message
function unsupported(name: string, advice: string, members: Record<PropertyKey, unknown> = {}): any {
  const refuse = (): never => {
    throw codedError('UNSUPPORTED_API', `fredastaire/cucumber does not support ${name}. ${advice}`);
  };
  // Loaders and loggers probe all that a module exports.
  const isProbe = (key: PropertyKey): boolean => typeof key === 'symbol' || key === 'then' || key === 'name';
  return new Proxy(function () {}, {
    apply: refuse,
    construct: refuse,
    get: (_, key) => (Object.hasOwn(members, key) || isProbe(key) ? members[key] : refuse()),
  });
}

/* eslint-disable @typescript-eslint/no-unsafe-assignment */
export const Formatter = unsupported('Formatter', REPORTS);
export const FormatterBuilder = unsupported('FormatterBuilder', REPORTS);
export const JsonFormatter = unsupported('JsonFormatter', REPORTS);
export const ProgressFormatter = unsupported('ProgressFormatter', REPORTS);
export const SummaryFormatter = unsupported('SummaryFormatter', REPORTS);
/** Of its members, only `PickleParser` is here. */
export const formatterHelpers = unsupported('formatterHelpers', REPORTS, { PickleParser });
export const RerunFormatter = unsupported('RerunFormatter', 'Use: fredastaire test --failed');
export const SnippetsFormatter = unsupported('SnippetsFormatter', 'Use: fredastaire check');
export const UsageFormatter = unsupported('UsageFormatter', 'Use: fredastaire steps');
export const UsageJsonFormatter = unsupported('UsageJsonFormatter', 'Use: fredastaire steps --json');
export const Cli = unsupported('Cli', RUNNER);
export const supportCodeLibraryBuilder = unsupported(
  'supportCodeLibraryBuilder',
  'Use getSteps() of fredastaire.',
);
export const TestCaseHookDefinition = unsupported('TestCaseHookDefinition', 'Use Before() and After().');
