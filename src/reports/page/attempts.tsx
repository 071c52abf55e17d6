import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { AttemptRecord, TestRecord } from '../../record/types';
import { culpritIn } from '../../record/verdict';
import { outputIn } from '../../record/walk';
import { timeText } from '../words';
import { isRetried } from './entries';
import { Failure } from './failure';
import { Output } from './output';
import { Mark } from './parts';
import { isQuietCleanup, Steps } from './steps';

export function Attempts({ test }: { test: TestRecord }): JSX.Element {
  const last = test.attempts.length - 1;
  const lastFailed = test.attempts.findLastIndex(({ errors }) => errors.length > 0);
  // What a reader wants of a flaky test is the attempt that failed.
  const [number, setNumber] = useState(lastFailed < 0 ? last : lastFailed);
  const attempt = test.attempts[number];
  const nothing = test.status === 'notRun' ? 'The run never reached this test.' : 'This test was skipped.';
  return (
    <>
      {isRetried(test) && (
        <div class="statuses" role="group" aria-label="Attempts">
          {test.attempts.map(({ duration, errors }, at) => {
            const earlier = errors.length > 0 ? 'failed' : 'passed';
            return (
              <button aria-pressed={at === number} onClick={() => setNumber(at)}>
                <Mark status={at === last ? test.status : earlier} /> Attempt {at + 1}, {timeText(duration)}
              </button>
            );
          })}
        </div>
      )}
      {attempt ? <Attempt key={number} attempt={attempt} test={test} /> : <p class="quiet">{nothing}</p>}
    </>
  );
}

function Attempt({ attempt, test }: { attempt: AttemptRecord; test: TestRecord }): JSX.Element {
  const { errors, steps } = attempt;
  const culprit = culpritIn(steps);
  const output = outputIn(steps);
  const [only, ...others] = steps.filter((step) => !isQuietCleanup(step));
  // The row above is that step already, or that function.
  const isSame = only && others.length === 0 && (only.kind === 'body' || test.title.endsWith(only.text));
  const isBare = isSame && !only.steps && !only.attachments && !only.data;
  return (
    <>
      {isBare && errors.length === 0 && !output && <p class="quiet">This test has no steps of its own.</p>}
      <Steps steps={isSame ? [only] : steps} label="Steps" blame={{ culprit, errors }} headless={isSame} />
      {!culprit && errors.map((error) => <Failure error={error} />)}
      <Output text={output} />
    </>
  );
}
