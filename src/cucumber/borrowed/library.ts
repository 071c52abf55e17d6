// Puts the support code that cucumber-js has loaded into our registry.
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { codedError } from '../../../steps/errors';
import { NativePromise, workingDirectory } from '../../../steps/platform';
import { registry, storeForeign, type Definition } from '../../../steps/registry/store';
import { isThenable } from '../../../steps/running/within';
import { showSite, type Location } from '../../../steps/site';
import type { Match } from '../../../steps/use';
import { StepCode } from '../running/step-code';
import { addSupport, type Code, type Hook, type HookName } from '../support';
import type { Library, LibraryCode, LibraryHook, LibraryStep } from './types';

const HOOK_LISTS = {
  Before: 'beforeTestCaseHookDefinitions',
  After: 'afterTestCaseHookDefinitions',
  BeforeStep: 'beforeTestStepHookDefinitions',
  AfterStep: 'afterTestStepHookDefinitions',
  BeforeAll: 'beforeTestRunHookDefinitions',
  AfterAll: 'afterTestRunHookDefinitions',
} as const satisfies Record<HookName, keyof Library>;

/** Words, and the types that mean the same in every version. Our own matching of these is many times as fast. */
const PLAIN_EXPRESSION = /^(?:[^(){}/\\]|\{(?:int|word|string|)\})*$/;

class BorrowedStep extends StepCode {
  constructor(readonly source: LibraryStep) {
    super(codeOf(source));
  }
}

/** Our index finds it among the candidates for a text, and then cucumber-js's own expression decides. */
class StepWithOwnMatching extends BorrowedStep {
  match(text: string): Match['captures'] {
    const { pattern, expression } = this.source;
    // `match` costs many times as much as `test`, but a RegExp of the user's may have flags that keep a state.
    const fits = typeof pattern === 'string' ? expression.regexp.test(text) : expression.match(text);
    if (!fits) return undefined;
    return (world) => {
      const values = (expression.match(text) ?? []).map((argument) => argument.getValue(world));
      return values.some(isThenable) ? NativePromise.all(values) : values;
    };
  }
}

/** Undefined for a definition that did not come from cucumber-js, such as one of `addSteps`. */
export function sourceOf({ foreign }: Definition): LibraryStep | undefined {
  return foreign instanceof BorrowedStep ? foreign.source : undefined;
}

/** The lists are read now. Functions, the `World` and the default timeout are read at each use, as cucumber-js does. */
export function adoptLibrary(library: Library): void {
  refuseOwnSupport();
  adoptParameterTypes(library);
  for (const step of library.stepDefinitions) {
    const { pattern, code, unwrappedCode = code } = step;
    const isPlain = typeof pattern === 'string' && PLAIN_EXPRESSION.test(pattern);
    const foreign = isPlain ? new BorrowedStep(step) : new StepWithOwnMatching(step);
    storeForeign({ name: String(pattern), matcher: pattern, fn: unwrappedCode, site: siteOf(step), foreign });
  }
  const lists = Object.entries(HOOK_LISTS).map(([name, list]) => {
    const kind = name as HookName;
    const hooks = library[list].map((hook) => hookOf(kind, hook));
    return [kind, kind.startsWith('After') ? hooks.reverse() : hooks] as const;
  });
  // cucumber-js's default allows everything. Without such a function, a worker can be given several quick scenarios at
  // once.
  const canAssign =
    String(library.parallelCanAssign) === '() => true' ? undefined : library.parallelCanAssign;
  addSupport({ file: '', line: 0 }, (support) => {
    Object.assign(support, Object.fromEntries(lists), { canAssign });
    Object.defineProperties(support, {
      World: { get: () => library.World },
      defaultTimeout: { get: () => library.defaultTimeout },
    });
  });
}

/** The steps and the hooks that Messages name by an id, in an order that is the same in each process. */
export function identified(library: Library): LibraryCode[] {
  const { Before, After, BeforeAll, AfterAll } = HOOK_LISTS;
  return [
    ...library.stepDefinitions,
    ...[Before, After, BeforeAll, AfterAll].flatMap((list) => library[list]),
  ];
}

function refuseOwnSupport(): void {
  const [first] = registry.additions ?? [];
  if (!first) return;
  throw codedError(
    'MIXED_IMPORTS',
    `${showSite(first.site)} sets up a hook or an option through fredastaire/cucumber, which formatters would not ` +
      "know of. Import it from '@cucumber/cucumber', or change every import and run fredastaire test.",
  );
}

/**
 * Copies the parameter types into our registry, for suggestions, editors and the steps of `addSteps`. cucumber-js's
 * steps match without that.
 */
function adoptParameterTypes({ parameterTypeRegistry: types }: Library): void {
  for (const type of types.parameterTypes) {
    const source = types.lookupSource(type);
    if (!source || !type.name) continue;
    registry.parameterTypes.set(type.name, {
      regexps: [...type.regexpStrings],
      transformer(this: unknown, ...groups) {
        return type.transform(this, groups);
      },
      isPreferred: type.preferForRegexpMatch === true,
      site: siteOf(source),
    });
  }
  registry.version++;
}

/** Before 12.9, cucumber-js takes the URL of an ES module for a relative path, and so gives `file:/abs/path`. */
function siteOf({ uri, line }: { uri: string; line: number }): Location {
  const url = /(?:^|[\\/])(file:[\\/].*)/.exec(uri)?.[1];
  return { file: url ? fileURLToPath(url) : resolve(workingDirectory(), uri), line };
}

/** cucumber-js has put the function through `setDefinitionFunctionWrapper` already. */
function codeOf(source: LibraryCode): Code {
  return {
    get fn() {
      return source.code;
    },
    get timeout() {
      return source.options.timeout ?? undefined;
    },
    unwrapped: source.unwrappedCode,
    site: siteOf(source),
    wrapperOptions: undefined,
  };
}

function hookOf(kind: HookName, source: LibraryHook): Hook {
  const applies: Hook['applies'] = (names) =>
    source.appliesToTestCase?.({ tags: names.map((name) => ({ name })) }) ?? true;
  const { id, name, on } = source;
  return Object.assign(codeOf(source), { kind, id, name, applies, isOnCoordinator: on === 'COORDINATOR' });
}
