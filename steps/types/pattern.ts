import type { Untyped } from './declared';

type NumberType = 'int' | 'float' | 'double' | 'byte' | 'short' | 'long';
type TextType = 'string' | 'word' | 'bigdecimal' | '';

/** Braces around these hold prose or JSON, and no type's name. */
type NoTypeName = `${string}${' ' | '"' | "'" | ':' | ',' | '{'}${string}`;

type CaptureOf<Type> = Type extends NumberType
  ? number
  : Type extends TextType
    ? string
    : Type extends 'biginteger'
      ? bigint
      : Untyped;

/** The values that a name captures: `[number]` for `'I have {int} cukes'`. */
export type Captures<Name> = Name extends `${infer Before}{${infer Type}}${infer After}`
  ? Before extends `${string}\\`
    ? Captures<After>
    : Type extends NoTypeName
      ? Type extends `${string}{${infer Inner}`
        ? Captures<`{${Inner}}${After}`>
        : Captures<After>
      : [CaptureOf<Type>, ...Captures<After>]
  : [];

type Replace<
  Text,
  From extends string,
  To extends string,
> = Text extends `${infer Before}${From}${infer After}` ? `${Before}${To}${Replace<After, From, To>}` : Text;

/** Escaped characters are swapped for private-use ones while the rest of a pattern is read. */
type Hidden = {
  '\\': '\uE000';
  '(': '\uE001';
  ')': '\uE002';
  '{': '\uE003';
  '}': '\uE004';
  '/': '\uE005';
  ' ': '\uE006';
};

type HasHidden = `${string}${Hidden[keyof Hidden]}${string}`;

type Hide<Name> = Name extends `${infer Before}\\${infer Character}${infer After}`
  ? `${Before}${Character extends keyof Hidden ? Hidden[Character] : Character}${Hide<After>}`
  : Name;

type Reveal<Text, Characters = ['\\', '(', ')', '{', '}', '/', ' ']> = Text extends HasHidden
  ? Characters extends [infer First extends keyof Hidden, ...infer Rest]
    ? Reveal<Replace<Text, Hidden[First], First>, Rest>
    : Text
  : Text;

/** Spaces in optional text do not end an alternative, so they are hidden too. */
type HideOptionalSpaces<Name> = Name extends `${infer Before}(${infer Optional})${infer After}`
  ? `${Before}(${Replace<Optional, ' ', Hidden[' ']>})${HideOptionalSpaces<After>}`
  : Name;

type Choices<Run> = Run extends `${infer First}/${infer Rest}` ? First | Choices<Rest> : Run;

/** Alternatives reach from a space or a parameter to the next. */
type WordChoices<Word> = Word extends `${infer Before}{${infer Type}}${infer After}`
  ? `${Choices<Before>}{${Type}}${WordChoices<After>}`
  : Choices<Word>;

type Alternatives<Name> = Name extends `${string}/${string}`
  ? Name extends `${infer Word} ${infer Rest}`
    ? `${WordChoices<Word>} ${Alternatives<Rest>}`
    : WordChoices<Name>
  : Name;

type Optionals<Name> = Name extends `${infer Before}(${infer Optional})${infer After}`
  ? `${Before}${Optional | ''}${Optionals<After>}`
  : Name;

/**
 * A pattern with its alternatives and optional text spelt out, and its parameters as they were:
 * `'{int} cuke' | '{int} cukes'`. Escaped braces stay hidden.
 */
export type Spellings<Name> = Name extends `${string}${'\\' | '(' | '/'}${string}`
  ? Reveal<Optionals<Alternatives<HideOptionalSpaces<Hide<Name>>>>, ['\\', '(', ')', '/', ' ']>
  : Name;

type TextOfType<Type> = Type extends NumberType | 'biginteger' | 'bigdecimal'
  ? `${number}`
  : Type extends 'string'
    ? `"${string}"` | `'${string}'`
    : string;

/** The texts that a spelling accepts, as a template literal type. */
export type TextOf<Spelling> = Spelling extends `${infer Before}{${infer Type}}${infer After}`
  ? `${Plain<Before>}${TextOfType<Type>}${TextOf<After>}`
  : Plain<Spelling>;

type Plain<Text> = Reveal<Text, ['{', '}']>;
