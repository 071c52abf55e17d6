import type { JSX } from 'preact';
import { useContext, useEffect, useRef, useState } from 'preact/hooks';
import type { AttemptRecord, TestRecord } from '../../record/types';
import { culpritIn, durationOf, isFlaky } from '../../record/verdict';
import { attachmentsIn, outputIn, titlePath } from '../../record/walk';
import { gistOf, timeText } from '../words';
import { isRetried, isSettingTag, type Entry } from './entries';
import { Failure } from './failure';
import { Description, Expanded, Mark, Output, Time, Where } from './parts';
import { linkTo } from './route';
import { isQuietCleanup, Steps } from './steps';

interface Props {
  entry: Entry;
  startsOpen: boolean;
  isLinked: boolean;
  /** Whether the test is listed without its suites. It then names them itself, and shows their setup. */
  isAlone?: boolean;
  /** Whether its list has other tests that stand without their suites. */
  hasOthers?: boolean;
}

type Badge = [kind: string, label: string];

export function Test({ entry, startsOpen, isLinked, isAlone, hasOthers }: Props): JSX.Element {
  const { test, suites, id } = entry;
  const [chosen, choose] = useState<boolean>();
  const expanded = useContext(Expanded);
  const isOpen = chosen ?? expanded ?? (startsOpen || isLinked);
  const button = useRef<HTMLButtonElement>(null);
  const wasLinked = useRef(expanded !== undefined && isLinked);
  useEffect(() => {
    // "Expand all" and "Collapse all" draw the list anew, which must not jump back to the linked test.
    const isNew = isLinked && !wasLinked.current;
    wasLinked.current = isLinked;
    if (!isNew) return;
    choose(true);
    button.current?.scrollIntoView({ block: 'start' });
    button.current?.focus();
  }, [isLinked]);

  // The failure that starts open is shown below the list, so that it does not push the others off the screen. A click
  // opens it in place.
  const isBelowList = isOpen && hasOthers && (chosen ?? expanded) === undefined && !isLinked;
  const isLine = isAlone && (!isOpen || isBelowList);
  const gist = isLine && (test.status === 'failed' || isFlaky(test)) && gistOf(test);
  const around = isAlone ? suites : [];
  const badges = isLine ? statusBadges(entry) : [...statusBadges(entry), ...otherBadges(entry)];
  const classes = ['test', test.status, isLinked && 'linked', isLine && 'brief', isBelowList && 'below'];
  return (
    <div class={classes.filter(Boolean).join(' ')}>
      <div class="row">
        <button
          ref={button}
          class="text"
          aria-expanded={isOpen}
          onClick={() => choose(!isOpen || isBelowList)}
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
        <a class="place" href={linkTo({ test: id })} title="Link to this test">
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
          <Steps steps={around.flatMap(({ before }) => before)} label="Setup" />
          <Attempts test={test} />
          <Steps steps={around.toReversed().flatMap(({ after }) => after)} label="Teardown" />
        </div>
      )}
    </div>
  );
}

function statusBadges({ test, suites }: Entry): Badge[] {
  const badges: Badge[] = [];
  if (test.kind === 'before') badges.push(['failed', 'setup']);
  if (test.kind === 'after') badges.push(['failed', 'teardown']);
  if (test.status === 'notRun') badges.push(['', 'not run']);
  const wasWanted = test.status === 'skipped' && !test.declaredSkipped;
  if (wasWanted && suites.some(({ tests }) => tests[0]?.kind === 'before')) {
    badges.push(['', 'its setup failed']);
  }
  if (test.knownFailure) badges.push(['known', 'known failure']);
  const { repeats } = test;
  if (repeats?.failed) badges.push(['failed', `failed ${repeats.failed} of ${repeats.count}`]);
  else if (repeats) badges.push(['', `${repeats.count} repeats`]);
  if (isRetried(test)) badges.push(['retried', `${test.attempts.length} attempts`]);
  return badges;
}

function otherBadges({ test, suites }: Entry): Badge[] {
  const { length } = attachmentsIn(test.attempts.flatMap((attempt) => attempt.steps));
  const inTitles = [test, ...suites].flatMap(({ title }) => title.split(/\s/));
  const tags = test.tags.filter((tag) => !inTitles.includes(tag));
  const badges = tags.map((tag): Badge => [isSettingTag(tag) ? '' : 'tag', tag]);
  return length > 0 ? [['', length === 1 ? '1 attachment' : `${length} attachments`], ...badges] : badges;
}

function Attempts({ test }: { test: TestRecord }): JSX.Element {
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
  // If the only step is the test's function, or has the test's title, a row for it would repeat the test's row.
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
