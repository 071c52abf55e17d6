import { showPath, type Location } from '../../steps/site';
import { declaredTest, type Runnable } from '../mocha/runnable';

import { placeOf } from '../run/places';
import { keyOf, testsOfKeys, type LastFailures } from './last-failures';
import { testsIn } from './tree';

type Entry = [file: string, key: string];

/** What a run has changed in the record of failures. It is plain data, since it may come from a worker. */
export interface Results {
  /** Each failure that belongs to some tests, as its `file:line` and its title. */
  failures: string[];
  /** Those tests, with the ones that were held up. */
  failed: Entry[];
  /** The entries of the record whose tests have all run again. */
  settled: Entry[];
}

/** Follows which tests end, and which hooks and tests fail. */
export class Outcomes {
  private readonly ended = new Set<Mocha.Test>();
  /** With a hook that ran for one test, that test. */
  private readonly failures: { runnable: Runnable; test: Mocha.Test | undefined }[] = [];
  /** The hooks that have run, with the test that each last ran for. */
  private readonly served = new WeakMap<Runnable, Mocha.Test | undefined>();

  follow(runner: Mocha.Runner): void {
    runner.on('test end', (test) => this.ended.add(declaredTest(test)));
    runner.on('fail', (runnable: Runnable) => {
      // A stray error comes as a hook of whichever suite is open, and its cause may be in any other.
      const isStray = runnable.type !== 'test' && !this.served.has(runnable) && !placeOf(runnable);
      if (isStray) return;
      const test = runnable.type === 'test' ? runnable : this.served.get(runnable);
      this.failures.push({ runnable, test: test && declaredTest(test) });
    });
  }

  noteCall(runnable: Runnable, test: Mocha.Test | undefined): void {
    if (runnable !== test) this.served.set(runnable, test);
  }

  results(declared: Map<string, Mocha.Test[]>, last: LastFailures): Results {
    const results: Results = { failures: [], failed: [], settled: this.settled(declared, last) };
    for (const { runnable, test } of this.failures) {
      const tests = this.affectedBy(runnable, test).filter(({ file }) => file);
      const [first] = tests;
      if (!first) continue;
      const place = (test ? placeOf(test) : placeOfHook(runnable as Mocha.Hook)) ?? placeOf(first);
      const line = place ? `:${place.row ?? place.line}` : '';
      results.failures.push(
        `${showPath(place?.file ?? first.file ?? '')}${line}  ${titleOf(test ?? runnable)}`,
      );
      for (const each of tests) results.failed.push([each.file ?? '', keyOf(each)]);
    }
    return results;
  }

  /** After a hook for one test has failed, Mocha may drop the tests that are left in the hook's suite. */
  private affectedBy(runnable: Runnable, test: Mocha.Test | undefined): Mocha.Test[] {
    if (test && runnable.type === 'test') return [test];
    const around = runnable.parent ? testsIn(runnable.parent) : [];
    return test ? [test, ...around.filter((each) => !this.ended.has(each))] : around;
  }

  private settled(declared: Map<string, Mocha.Test[]>, last: LastFailures): Entry[] {
    return [...last.files].flatMap(([file, keys]) => {
      const tests = declared.get(file);
      if (!tests) return [];
      const entries = [...testsOfKeys(keys, tests)];
      const over = entries.filter(([, its]) => its.every((test) => this.ended.has(test)));
      return over.map(([key]): Entry => [file, key]);
    });
  }
}

/** Its own line, unless that is in a helper's file: that line would select nothing. */
function placeOfHook(hook: Mocha.Hook): Location | undefined {
  const own = placeOf(hook);
  const suite = hook.parent && placeOf(hook.parent);
  return !suite || own?.file === suite.file ? own : suite;
}

function titleOf(runnable: Runnable): string {
  // Mocha adds the suite's title to that of a hook that has failed.
  const { originalTitle = runnable.title } = runnable as Mocha.Hook;
  const titles = [...(runnable.parent?.titlePath() ?? []), originalTitle];
  return titles.join(' ').replace(/\p{Cc}+/gu, ' ');
}
