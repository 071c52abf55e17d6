import type { JSX } from 'preact';
import { useContext, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { AttemptRecord, TestRecord } from '../../record/types';
import { culpritIn, durationOf, isFlaky } from '../../record/verdict';
import { outputIn, titlePath } from '../../record/walk';
import { gistOf, timeText } from '../words';
import { otherBadges, statusBadges, workerText } from './badges';
import { isRetried, type Entry } from './entries';
import { Failure } from './failure';
import { Description, Expanded, Mark, Output, Time, Where } from './parts';
import { linkTo, Listing, takeJump } from './route';
import { isQuietCleanup, Steps } from './steps';

interface Props {
  entry: Entry;
  startsOpen: boolean;
  /** Whether the test is listed without its suites. It then names them itself, and shows their setup. */
  isAlone?: boolean;
  /** Whether its list has other tests that stand without their suites. */
  hasOthers?: boolean;
}

export function Test({ entry, startsOpen, isAlone, hasOthers }: Props): JSX.Element {
  const { test, suites, id } = entry;
  const { route, setRoute } = useContext(Listing);
  const isLinked = route.test === id;
  const [chosen, choose] = useState<boolean>();
  const expanded = useContext(Expanded);
  const isOpen = chosen ?? expanded ?? (startsOpen || isLinked);
  const button = useRef<HTMLButtonElement>(null);
  useLayoutEffect(() => {
    if (!takeJump(id)) return;
    choose(true);
    button.current?.scrollIntoView({ block: 'start' });
    button.current?.focus();
  });
  // The address names the test that was opened last, so that a copy of it shows what the reader sees.
  const setOpen = (opens: boolean): void => {
    choose(opens);
    if (opens || isLinked) setRoute({ ...route, test: opens ? id : undefined });
  };

  // The failure that starts open is shown below the list, so that it does not push the others off the screen. A click
  // opens it in place.
  const isBelowList = isOpen && hasOthers && (chosen ?? expanded) === undefined && !isLinked;
  const isLine = isAlone && (!isOpen || isBelowList);
  const gist = isLine && (test.status === 'failed' || isFlaky(test)) && gistOf(test);
  const around = isAlone ? suites : [];
  const setup = around.flatMap(({ before }) => before);
  const badges = isLine ? statusBadges(entry) : [...statusBadges(entry), ...otherBadges(entry)];
  const classes = ['test', test.status, isLinked && 'linked', isLine && 'brief', isBelowList && 'below'];
  return (
    <div class={classes.filter(Boolean).join(' ')}>
      <div class="row">
        <button
          ref={button}
          class="text"
          aria-expanded={isOpen}
          onClick={() => setOpen(!isOpen || isBelowList === true)}
        >
          <Mark status={isFlaky(test) ? 'flaky' : test.status} />
          <span class="titles">
            {around.length > 0 && <span class="path">{around.map(({ title }) => title).join(' › ')}</span>}
            <span class="own">
              <span class="name">{test.title}</span>
              {test.example && <code>{test.example}</code>}
              {badges.map(([kind, label]) => (
                <span class={`badge ${kind}`}>{label}</span>
              ))}
            </span>
          </span>
          {gist && (
            <span class="gist" title={gist}>
              {gist}
            </span>
          )}
        </button>
        <a
          class="place"
          href={linkTo({ ...route, test: id })}
          onClick={() => choose(true)}
          title="Link to this test"
        >
          <Where place={test.place ?? { file: test.file || 'link', line: 0 }} />
        </a>
        <Time duration={test.attempts.length > 0 ? durationOf(test) : undefined} />
      </div>
      {isOpen && (
        <div class="details">
          {isBelowList && <h3>{titlePath(entry)}</h3>}
          {around.map(({ place }) => (
            <Description place={place} />
          ))}
          <Description place={test.place} />
          <Steps steps={setup} label="Setup" />
          <Attempts test={test} followsSetup={setup.length > 0} />
          <Steps steps={around.toReversed().flatMap(({ after }) => after)} label="Teardown" />
        </div>
      )}
    </div>
  );
}

interface AttemptsProps {
  test: TestRecord;
  /** Whether the steps of its suites stand right above. */
  followsSetup: boolean;
}

function Attempts({ test, followsSetup }: AttemptsProps): JSX.Element {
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
      {attempt ? (
        <Attempt key={number} attempt={attempt} test={test} followsSetup={followsSetup} />
      ) : (
        <p class="quiet">{nothing}</p>
      )}
    </>
  );
}

function Attempt({ attempt, test, followsSetup }: AttemptsProps & { attempt: AttemptRecord }): JSX.Element {
  const { errors, steps } = attempt;
  const culprit = culpritIn(steps);
  const output = outputIn(steps);
  const [only, ...others] = steps.filter((step) => !isQuietCleanup(step));
  // If the only step is the test's function, or has the test's title, a row for it would repeat the test's row.
  const repeatsTitle =
    only && others.length === 0 && (only.kind === 'body' || test.title.endsWith(only.text));
  // Without a row of its own, an error would seem to belong to the green step above it.
  const needsRow = test.kind === 'before' || (followsSetup && errors.length > 0);
  const isSame = repeatsTitle && !needsRow;
  const worker = workerText(test, attempt);
  const isBare = isSame && !only.steps && !only.attachments && !only.data;
  return (
    <>
      {isBare && errors.length === 0 && !output && <p class="quiet">This test has no steps of its own.</p>}
      <Steps steps={isSame ? [only] : steps} label="Steps" blame={{ culprit, errors }} headless={isSame} />
      {!culprit && errors.map((error) => <Failure error={error} />)}
      <Output text={output} />
      {worker && <p class="note worker">Ran on {worker}</p>}
    </>
  );
}
