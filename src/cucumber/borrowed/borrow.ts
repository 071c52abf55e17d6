import { fieldOf } from '../../../steps/errors';
import { isOwnCode } from '../../../steps/stack';
import { setFeatureRules } from '../../declare/feature-rules';
import { rules } from '../rules';
import { changeRuntime } from '../runtime';
import type { Installation } from './installation';
import type { RuntimeOptions } from './types';

/** From now on, features follow the rules of this very version of cucumber-js, with these options. */
export function borrowRules(cucumber: Installation, options: RuntimeOptions): void {
  changeRuntime({
    ...cucumber.rules,
    isBorrowed: true,
    isStrict: options.strict,
    worldParameters: () => options.worldParameters,
    newTable: (source) => cucumber.newTable(source),
    enter: (state, isScenario, body) => cucumber.enter(state, isScenario, body),
    describeFailure(_error, thrown) {
      const { message, exception } = cucumber.describeFailure(thrown, options.filterStacktraces);
      const tidy = (text: string | undefined): string | undefined => {
        // We mark an uncaught error for Mocha, and cucumber-js would show that mark as "Uncaught".
        const unmarked = fieldOf(thrown, 'uncaught') ? text?.replace(/^Uncaught /, '') : text;
        return options.filterStacktraces ? cutStacks(unmarked) : unmarked;
      };
      return {
        message: tidy(message),
        exception: exception && { ...exception, stackTrace: tidy(exception.stackTrace) },
      };
    },
  });
  setFeatureRules(rules);
}

/** cucumber-js cuts a stack off at its own first frame, and ours come before that. Each cause has its own stack. */
function cutStacks(text: string | undefined): string | undefined {
  let isCut = false;
  const kept = text?.split('\n').filter((line) => {
    isCut = /^\s+at /.test(line) && (isCut || isOwnCode(line));
    return !isCut;
  });
  return kept?.join('\n');
}
