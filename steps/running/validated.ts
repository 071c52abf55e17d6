import { codedError } from '../errors';
import { checkDefinition } from '../registry/steps';
import { markWrapper } from '../registry/wrappers';
import { indent, show } from '../show';
import type { Done, StepContext } from '../types/definitions';
import { frameFor } from './context';
import { invoke } from './invoke';
import { andThen } from './within';

/** The part of the Standard Schema interface (standardschema.dev) that is used here. */
interface StandardSchema {
  readonly '~standard': {
    readonly validate: (value: unknown) => SchemaResult | Promise<SchemaResult>;
    readonly types?: { readonly input: unknown; readonly output: unknown } | undefined;
  };
}

export type SchemaResult =
  { readonly value: unknown; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };

interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

type InputOf<Schema extends StandardSchema> = NonNullable<Schema['~standard']['types']>['input'];
type OutputOf<Schema extends StandardSchema> = NonNullable<Schema['~standard']['types']>['output'];

/**
 * Wraps a definition so that its data is checked with a Standard Schema (zod, valibot, arktype). The definition
 * gets the parsed value.
 *
 * @example
 * addSteps({ 'a user': validated(z.object({ name: z.string() }), ({ name }) => createUser(name)) });
 */
export function validated<Schema extends StandardSchema, Captures extends unknown[] = []>(
  schema: Schema,
  fn: NoInfer<(this: StepContext, ...args: [...Captures, data: OutputOf<Schema>, done: Done]) => unknown>,
): (this: StepContext, ...args: [...Captures, data: InputOf<Schema>, done: Done]) => unknown {
  const standard = (schema as Partial<StandardSchema> | undefined)?.['~standard'];
  if (typeof standard?.validate !== 'function') {
    const message = `validated() takes a Standard Schema, such as one of zod or valibot, but got ${show(schema)}.`;
    throw codedError('INVALID_ARGUMENT', message, TypeError);
  }
  checkDefinition('The second argument of validated()', fn);

  const definition = (...args: unknown[]): unknown => {
    const frame = frameFor('A validated() step was called', 'Run it with given() or step().');
    return andThen(standard.validate(args.pop()), (result) => {
      if (!result.issues) return invoke(frame, fn, [...args, result.value]);
      const list = result.issues.map((issue) => `${pathOf(issue)}: ${issue.message}`).join('\n');
      throw codedError('INVALID_DATA', `The step's data is not valid:\n${indent(list, 7)}`, TypeError);
    });
  };
  return markWrapper('validated', definition, fn);
}

function pathOf({ path = [] }: SchemaIssue): string {
  const keys = Array.from(path, (part) => (typeof part === 'object' ? part.key : part));
  return `data${keys.map((key) => (/^[A-Za-z_$][\w$]*$/.test(String(key)) ? `.${String(key)}` : `[${show(key)}]`)).join('')}`;
}
