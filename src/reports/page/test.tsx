import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { AttemptRecord, StepRecord, TestRecord } from '../../record/types';
import { durationOf, isFailure } from '../../record/verdict';
import { attachmentsIn } from '../../record/walk';
import { timeText } from '../words';
import { isRetried, type Entry } from './entries';
import { Failure } from './failure';
import { Mark, Time, Where } from './parts';
import { linkTo } from './route';
import { Steps } from './steps';

interface Props {
  entry: Entry;
  startsOpen: boolean;
  isLinked: boolean;
}

export function Test({ entry, startsOpen, isLinked }: Props): JSX.Element {
  const { test, id } = entry;
  const [chosen, choose] = useState<boolean>();
  const isOpen = chosen ?? (startsOpen || isLinked);
  const button = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    if (!isLinked) return;
    choose(true);
    button.current?.scrollIntoView({ block: 'start' });
    button.current?.focus();
  }, [isLinked]);

  const message = test.status === 'failed' && test.attempts.at(-1)?.errors[0]?.message.split('\n', 1)[0];
  return (
    <div class={`test ${test.status}${isLinked ? ' linked' : ''}`}>
      <div class="row">
        <button ref={button} class="text" aria-expanded={isOpen} onClick={() => choose(!isOpen)}>
          <Mark status={test.status} />
          <span>
            <span class="name">{test.title}</span>
            {badgesOf(entry).map(([kind, label]) => (
              <span class={`badge ${kind}`}>{label}</span>
            ))}
            {!isOpen && message && <span class="gist">{message}</span>}
          </span>
        </button>
        <a class="place" href={linkTo({ test: id })} title="Link to this test">
          <Where place={test.place ?? { file: test.file || 'link', line: 0 }} />
        </a>
        <Time duration={test.attempts.length > 0 ? durationOf(test) : undefined} />
      </div>
      {isOpen && <Attempts test={test} />}
    </div>
  );
}

function badgesOf({ test, suites }: Entry): [kind: string, label: string][] {
  const badges: [string, string][] = [];
  if (test.kind === 'before') badges.push(['failed', 'set-up']);
  if (test.kind === 'after') badges.push(['failed', 'tear-down']);
  if (test.status === 'notRun') badges.push(['', 'not run']);
  const isHeldUp = test.status === 'skipped' && suites.some(({ tests }) => tests[0]?.kind === 'before');
  if (isHeldUp) badges.push(['', 'its set-up failed']);
  if (test.knownFailure) badges.push(['known', 'known failure']);
  if (isRetried(test)) badges.push(['retried', `${test.attempts.length} attempts`]);
  const { length } = attachmentsIn(test.attempts.flatMap((attempt) => attempt.steps));
  if (length > 0) badges.push(['', length === 1 ? '1 attachment' : `${length} attachments`]);
  const inTitles = [test, ...suites].flatMap(({ title }) => title.split(/\s/));
  const tags = test.tags.filter((tag) => !inTitles.includes(tag));
  return [...badges, ...tags.map((tag): [string, string] => ['tag', tag])];
}

function Attempts({ test }: { test: TestRecord }): JSX.Element {
  const [number, setNumber] = useState(test.attempts.length - 1);
  const attempt = test.attempts[number];
  const nothing = test.status === 'notRun' ? 'The run never reached this test.' : 'This test was skipped.';
  return (
    <div class="details">
      {isRetried(test) && (
        <div class="statuses" role="group" aria-label="Attempts">
          {test.attempts.map(({ duration }, at) => (
            <button aria-pressed={at === number} onClick={() => setNumber(at)}>
              <Mark status={at === test.attempts.length - 1 ? test.status : 'failed'} /> Attempt {at + 1},{' '}
              {timeText(duration)}
            </button>
          ))}
        </div>
      )}
      {attempt ? <Attempt key={number} attempt={attempt} test={test} /> : <p class="quiet">{nothing}</p>}
    </div>
  );
}

function Attempt({ attempt, test }: { attempt: AttemptRecord; test: TestRecord }): JSX.Element {
  const { errors } = attempt;
  const culprit = culpritIn(attempt.steps);
  const [only, ...others] = attempt.steps;
  // The row above is that step already, or that function.
  const isSame = only && others.length === 0 && (only.kind === 'body' || test.title.endsWith(only.text));
  const isBare = isSame && only.kind === 'body' && !only.steps && !only.attachments;
  return (
    <>
      {isBare && errors.length === 0 && <p class="quiet">This test has no steps of its own.</p>}
      <Steps steps={attempt.steps} label="Steps" blame={{ culprit, errors }} headless={isSame} />
      {!culprit && errors.map((error) => <Failure error={error} />)}
    </>
  );
}

/** The innermost step that the attempt's errors came from. */
function culpritIn(steps: StepRecord[]): StepRecord | undefined {
  let culprit = steps.find(({ status }) => isFailure(status));
  while (culprit && !culprit.error) {
    const inner = culprit.steps?.findLast(({ status }) => isFailure(status));
    if (!inner) break;
    culprit = inner;
  }
  return culprit;
}
