/** Where the compiler has not been told a type, anything compiles. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Untyped = any;

/**
 * The steps that the compiler knows. While it is empty, any text compiles.
 *
 * @example
 * const steps = addSteps({ 'a user': (data: { name: string }) => {} });
 * type Mine = typeof steps;
 * declare module 'fredastaire' { interface Steps extends Mine {} }
 */
export interface Steps {}

/**
 * What the world holds. While it is empty, any key compiles.
 *
 * @example
 * declare module 'fredastaire' { interface World { user: User } }
 */
export interface World {}

export type WorldState = [keyof World] extends [never] ? Record<string, Untyped> : World;
