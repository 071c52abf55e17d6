import { reportMistake } from '../../steps/warnings';
import { checkLoadedFiles } from '../declare/suite-mistakes';
import { testsIn } from '../plan/tree';
import { mistakesOfTest } from '../run/test-mistakes';

/** Reports the mistakes that a run of the loaded files would fail for, skipped tests too. Steps are judged apart. */
export function reportDeclaredMistakes(root: Mocha.Suite, isParallel: boolean): void {
  checkLoadedFiles(root);
  for (const test of testsIn(root)) mistakesOfTest(test, isParallel).forEach(reportMistake);
}
