import type * as Cucumber from '@cucumber/cucumber-expressions';
import { cucumberExpressions } from '../libraries';
import { isPromise, NativePromise } from '../platform';
import { registry } from '../registry/store';
import type { Match } from '../use';

export type Compiled = (text: string) => Match['captures'];

/** What one `{type}` of a pattern takes from a text. */
export interface Parameter {
  type: string;
  written: string;
  /** Where it starts in the text. */
  start: number;
}

type Type = Cucumber.ParameterType<unknown>;

/** A `{type}` of a pattern, with the groups that its transformer gets. */
interface ParameterGroups {
  type: Type;
  groups: number[];
}

/** The groups of `{string}` that hold the text between double quotes and between single ones. */
const STRING_GROUPS = [1, 3];

/**
 * Splits a pattern into plain words at each end and the parameters between. `{float}` is left out, since its regexp
 * looks ahead into the words after it.
 */
const PLAIN_ENDS = /^([^(){}/\\]*)((?:[^(){}/\\]*\{(?:int|word|string|)\})+)([^(){}/\\]*)$/;

/** Compiles Cucumber Expressions against the parameter types as they are now. Making one evaluates the library. */
export class ExpressionCompiler {
  private readonly cucumber = cucumberExpressions();
  private readonly types = new this.cucumber.ParameterTypeRegistry();
  private readonly middles = new Map<string, Compiled>();
  private readonly parsed = new Map<string, Cucumber.CucumberExpression>();
  private readonly groupCounts = new Map<Type, number>();

  constructor() {
    for (const [name, { regexps, transformer, isPreferred = false }] of registry.parameterTypes) {
      this.types.defineParameterType(
        new this.cucumber.ParameterType(name, regexps, null, transformer, false, isPreferred),
      );
    }
    for (const type of this.types.parameterTypes) this.groupCounts.set(type, countGroups(type));
  }

  /**
   * Throws the library's error for a pattern that is not well formed. Compiling is slow, and most patterns differ only
   * in the words before and after their parameters. So the middle is compiled once and shared.
   */
  compile(source: string): Compiled {
    const [, head = '', middle, tail = ''] = PLAIN_ENDS.exec(source) ?? [];
    if (!middle) return this.compileWhole(source);
    const inner = this.middles.get(middle) ?? this.compileWhole(middle);
    this.middles.set(middle, inner);
    return (text) => {
      const end = text.length - tail.length;
      const fits = end >= head.length && text.startsWith(head) && text.endsWith(tail);
      return fits ? inner(text.slice(head.length, end)) : undefined;
    };
  }

  private compileWhole(source: string): Compiled {
    const expression = new this.cucumber.CucumberExpression(source, this.types);
    const { regexp } = expression;
    const types = (expression.ast.nodes ?? [])
      .filter((node) => node.type === this.cucumber.NodeType.parameter)
      .flatMap((node) => this.types.lookupByTypeName(node.text()) ?? []);
    // Only a user's transformer can return a promise.
    const finish = types.every((type) => type.builtin) ? (values: unknown[]) => values : awaitAny;

    const parameters = this.groupsOf(types);
    return (text) => {
      const found = regexp.exec(text);
      if (!found) return undefined;
      if (parameters) return (state) => finish(parameters.map((each) => valueOf(each, found, state)));
      return (state) => finish((expression.match(text) ?? []).map((each) => each.getValue<unknown>(state)));
    };
  }

  /** A group whose source is the regexp of a parameter type goes through that type. */
  compileTyped(regexp: RegExp): Compiled {
    const expression = new this.cucumber.RegularExpression(regexp, this.types);
    return (text) => {
      if (!regexp.test(text)) return undefined;
      return (state) => awaitAny((expression.match(text) ?? []).map((each) => each.getValue<unknown>(state)));
    };
  }

  /** Undefined if the pattern does not accept the text. No transformer runs. */
  parameters(source: string, text: string): Parameter[] | undefined {
    const found = this.parse(source).match(text);
    return found?.map(({ parameterType, group }) => ({
      type: parameterType.name ?? '',
      written: group.value,
      start: group.start ?? 0,
    }));
  }

  /** Throws the library's error for a pattern that is not well formed. */
  parse(source: string): Cucumber.CucumberExpression {
    const expression = this.parsed.get(source) ?? new this.cucumber.CucumberExpression(source, this.types);
    this.parsed.set(source, expression);
    return expression;
  }

  /**
   * The groups of the regexp that belong to each parameter. The library's `match` parses the expression again to find
   * them, which is many times slower. Undefined if a type of the user's has groups of its own; `match` is then used
   * after all.
   */
  private groupsOf(types: Type[]): ParameterGroups[] | undefined {
    const parameters: ParameterGroups[] = [];
    let first = 1;
    for (const type of types) {
      const inner = this.groupCounts.get(type) ?? 0;
      if (inner > 0 && type.name !== 'string') return undefined;
      parameters.push({ type, groups: inner > 0 ? STRING_GROUPS.map((offset) => first + offset) : [first] });
      first += 1 + inner;
    }
    return parameters;
  }
}

function countGroups({ regexpStrings }: Type): number {
  // With an empty alternative it accepts the empty text, and the match has an item for each group.
  const [, ...groups] = new RegExp(`${regexpStrings.join('|')}|`).exec('') ?? [];
  return groups.length;
}

function valueOf({ type, groups }: ParameterGroups, found: RegExpExecArray, state: object): unknown {
  // A group that took no part is undefined, as it is from the library.
  const texts = groups.map((group) => found[group]) as string[];
  return type.transform(state, texts);
}

/** A transformer's promise may be of the class that a test has put in the place of `Promise`. */
function awaitAny(values: unknown[]): unknown[] | Promise<unknown[]> {
  const isPending = (value: unknown): boolean => isPromise(value) || (value as object) instanceof Promise;
  return values.some(isPending) ? NativePromise.all(values) : values;
}
