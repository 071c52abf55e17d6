import type * as Cucumber from '@cucumber/cucumber-expressions';
import { cucumberExpressions } from '../libraries';
import { registry } from '../registry/store';
import type { Match } from '../use';

export type Compiled = (text: string) => Match['captures'];

/** The groups of `{string}` that hold the text between double quotes and between single ones. */
const STRING_GROUPS = [1, 3];

/** Compiles Cucumber Expressions against the parameter types as they are now. Making one evaluates the library. */
export class ExpressionCompiler {
  private readonly cucumber = cucumberExpressions();
  private readonly types = new this.cucumber.ParameterTypeRegistry();
  private readonly groupCounts = new Map<Cucumber.ParameterType<unknown>, number>();

  constructor() {
    for (const [name, { regexps, transformer }] of registry.parameterTypes) {
      this.types.defineParameterType(
        new this.cucumber.ParameterType(name, regexps, null, transformer, false, false),
      );
    }
    for (const type of this.types.parameterTypes) {
      this.groupCounts.set(type, new RegExp(`${type.regexpStrings.join('|')}|`).exec('')!.length - 1);
    }
  }

  /** Throws the library's error for a pattern that is not well formed. */
  compile(source: string): Compiled {
    const expression = new this.cucumber.CucumberExpression(source, this.types);
    const { regexp } = expression;
    const types = expression.ast
      .nodes!.filter((node) => node.type === this.cucumber.NodeType.parameter)
      .map((node) => this.types.lookupByTypeName(node.text())!);
    // Only a user's transformer can return a promise.
    const finish = types.every((type) => type.builtin) ? (values: unknown[]) => values : awaitAny;

    const groups = this.groupsOf(types);
    if (!groups) {
      return (text) =>
        regexp.test(text)
          ? (state) => finish(expression.match(text)!.map((each) => each.getValue<unknown>(state)))
          : undefined;
    }
    return (text) => {
      const found = regexp.exec(text);
      if (!found) return undefined;
      return (state) =>
        finish(
          types.map((type, at): unknown =>
            type.transform(
              state,
              groups[at]!.map((group) => found[group]!),
            ),
          ),
        );
    };
  }

  /**
   * The groups that each type's transformer gets. The library's `match` finds them by parsing the expression
   * again, at many times the cost, so it is kept for the user's types that have groups of their own.
   */
  private groupsOf(types: Cucumber.ParameterType<unknown>[]): number[][] | undefined {
    const groups: number[][] = [];
    let first = 1;
    for (const type of types) {
      const inner = this.groupCounts.get(type)!;
      if (inner > 0 && type.name !== 'string') return undefined;
      groups.push(inner > 0 ? STRING_GROUPS.map((offset) => first + offset) : [first]);
      first += 1 + inner;
    }
    return groups;
  }
}

function awaitAny(values: unknown[]): unknown[] | Promise<unknown[]> {
  return values.some((value) => value instanceof Promise) ? Promise.all(values) : values;
}
