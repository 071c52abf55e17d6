import type { SoundCheck } from './check';
import type { StepData } from './data';
import type { Steps } from './declared';
import type { Captures, Spellings, TextOf } from './pattern';

// Finds the name in `Steps` that a text uses. Testing each text against every pattern would cost the compiler the
// product of both counts. So each spelling of a pattern has a route: its words, with a sign for each parameter.
// A text follows the routes word by word, and is tested against the patterns where it arrives.

type Name = Extract<keyof Steps, string>;
type IsUntyped = [Name] extends [never] ? true : false;

type PatternsIn<Names> = Names extends `${string}{${string}`
  ? Captures<Names> extends []
    ? never
    : Names
  : never;
type LiteralsIn<Names> = Names extends Pattern ? never : Names;
type Pattern = PatternsIn<Name>;
type Literal = LiteralsIn<Name>;

type Sign = '{} ';

/** In `Words` and in a route, each word is followed by a space. */
type RouteOf<Words> = Words extends `${infer Before}{${string} ${infer Rest}`
  ? `${WholeWords<Before>}${Sign}${RouteOf<Rest>}`
  : Words;
type WholeWords<Text> = Text extends '' | `${string} `
  ? Text
  : Text extends `${infer Word} ${infer Rest}`
    ? `${Word} ${WholeWords<Rest>}`
    : '';

type Beginnings<Words, Start extends string = '', Found = never> = Words extends `${infer Word} ${infer Rest}`
  ? Beginnings<Rest, `${Start}${Word} `, Found | Start>
  : Found | Start;

/** The `infer` keeps the compiler from working routes out for a name that is still unknown, at vast cost. */
type RoutesOf<Each> = Spellings<Each> extends infer Spelt extends string ? RouteOf<`${Spelt} `> : never;
type Routed = { [Each in Pattern as RoutesOf<Each> & string]: Each };
/** The compiler works the keys of a mapped type out again at each use, and those of an interface once. */
interface NamesByRoute extends Routed {}
type Route = keyof NamesByRoute;
type Beginning = Beginnings<Route>;

/** Takes a word as itself where a route does, else as a parameter, else as more of the last parameter. */
type Follow<Words, Start extends string = ''> = Words extends `${infer Word} ${infer Rest}`
  ? `${Start}${Word} ` extends Beginning
    ? Follow<Rest, `${Start}${Word} `>
    : `${Start}${Sign}` extends Beginning
      ? Follow<Rest, `${Start}${Sign}`>
      : Follow<Rest, Start>
  : Start extends Route
    ? NamesByRoute[Start]
    : never;

type TextsOf<Of> = TextOf<Spellings<Of>>;
type Accepting<Names, Text> = Names extends unknown ? (Text extends TextsOf<Names> ? Names : never) : never;

/**
 * The literal name that a text is, or else a pattern that accepts it. A value that reads like a pattern's next
 * word leads a text astray, and then every pattern is tried. Each `infer` keeps the compiler from working the
 * next part out for all names while the text is still unknown.
 */
type NameFor<Text extends string> = Text extends Literal
  ? Text
  : Follow<`${Text} `> extends infer Near
    ? Accepting<Near, Text> extends infer Found
      ? [Found] extends [never]
        ? Pattern extends infer All
          ? Accepting<All, Text>
          : never
        : Found
      : never
    : never;

type TextOrNames<Text, Found> = [Found] extends [never]
  ? Text extends Pattern
    ? 'a text with a value in place of each {parameter}'
    : keyof Steps
  : Text;

/** The text itself if a step accepts it. Otherwise the names, for the editor to offer and the error to show. */
export type StepText<Text extends string> = IsUntyped extends true
  ? Text
  : Text extends unknown
    ? NameFor<Text> extends infer Found
      ? TextOrNames<Text, Found>
      : never
    : never;

type CheckOf<Found> = [Found] extends [never] ? unknown : SoundCheck<Steps[Extract<Found, keyof Steps>]>;

/** As `StepText`, for a step that is run as a check. */
export type CheckText<Text extends string> = IsUntyped extends true
  ? Text
  : StepText<Text> & NoInfer<NameFor<Text> extends infer Found ? CheckOf<Found> : never>;

type After<Parameters, Skipped> = Skipped extends [unknown, ...infer Rest]
  ? Parameters extends [unknown?, ...infer Later]
    ? After<Later, Rest>
    : []
  : Parameters;

/** A step that is given no data gets `{}`, so data is optional wherever that would do. */
type DataFor<Parameters> = Parameters extends []
  ? []
  : Parameters extends [infer Data, ...unknown[]]
    ? Record<never, never> extends Data
      ? [data?: StepData<Data>]
      : [data: StepData<Data>]
    : [data?: StepData<Parameters[0 & keyof Parameters]>];

type ArgumentsFor<Of> = Of extends keyof Steps
  ? Steps[Of] extends (...parameters: infer Parameters) => unknown
    ? DataFor<After<Parameters, Captures<Of>>>
    : never
  : never;

type ArgumentsOrAny<Found> = [Found] extends [never] ? [data?: unknown] : ArgumentsFor<Found>;

/** What follows a step's text in a call. A wrong text is one error, so then any data will do. */
export type StepArguments<Text extends string> = IsUntyped extends true
  ? [data?: unknown]
  : NameFor<Text> extends infer Found
    ? ArgumentsOrAny<Found>
    : never;
