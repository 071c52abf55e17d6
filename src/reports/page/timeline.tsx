import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { RunSummary } from '../../record/types';
import { titlePath } from '../../record/walk';
import { timeText } from '../words';
import type { Entry } from './entries';
import { lanesOf, type Bar, type Lane } from './lanes';
import { Mark, Time } from './parts';
import { linkTo } from './route';

const TICKS = [0, 0.25, 0.5, 0.75, 1];
/** A bar that takes this share of the width has room for its title. */
const TITLED = 0.05;
/** A bar below this share may be drawn wider than its time, so it lies on top of its neighbours. */
const SHORT = 0.02;
const AT_A_TIME = 200;

export function Timeline({ entries, runs }: { entries: Entry[]; runs: RunSummary[] }): JSX.Element {
  const { lanes, duration } = lanesOf(entries, runs);
  return (
    <section>
      <h2>What each worker ran</h2>
      <div class="card timeline">
        {lanes.map((lane) => (
          <Worker lane={lane} duration={duration} />
        ))}
        <div class="lane" aria-hidden="true">
          <div />
          <div class="ticks">
            {TICKS.map((share) => (
              <span>{timeText(share * duration)}</span>
            ))}
          </div>
        </div>
      </div>
      <p class="quiet">
        A gap is time spent loading files, in a suite's setup, or waiting for a lock or for work. Click a
        worker's name for a list of its tests.
      </p>
    </section>
  );
}

/** Bars of a few milliseconds cover each other, and are too thin for a finger. The list reaches each of them. */
function Worker({ lane, duration }: { lane: Lane<Entry>; duration: number }): JSX.Element {
  const { name, bars, attempts, busy } = lane;
  const [limit, setLimit] = useState(0);
  return (
    <div class="lane" role="group" aria-label={name}>
      <div>
        <button class="opens" aria-expanded={limit > 0} onClick={() => setLimit(limit > 0 ? 0 : AT_A_TIME)}>
          <span>{name}</span>
        </button>{' '}
        <span class="time">{`${timeText(busy)} in tests`}</span>
      </div>
      <div class="track">{bars.map((bar) => barOf(bar, duration))}</div>
      {limit > 0 && (
        <ol class="ran">
          {attempts.slice(0, limit).map(({ placed, start, end, hasFailed }) => (
            <li class="row">
              <a class="text" href={linkTo({ test: placed.id })}>
                <Mark status={hasFailed ? 'failed' : 'passed'} />
                {titlePath(placed)}
              </a>
              <Time duration={end - start} />
            </li>
          ))}
          {attempts.length > limit && (
            <li>
              <button class="more" onClick={() => setLimit(limit + AT_A_TIME)}>
                {attempts.length - limit} more
              </button>
            </li>
          )}
        </ol>
      )}
    </div>
  );
}

function barOf({ placed, start, end, hasFailed, count }: Bar<Entry>, duration: number): JSX.Element {
  const others = count > 1 ? ` and ${count - 1} more` : '';
  const label = `${titlePath(placed)}${others}: ${hasFailed ? 'failed, ' : ''}${timeText(end - start)}`;
  const share = (end - start) / duration;
  return (
    <a
      class={`${hasFailed ? 'failed' : 'passed'}${share < SHORT ? ' short' : ''}`}
      href={linkTo({ test: placed.id })}
      title={label}
      style={{ left: `${(100 * start) / duration}%`, width: `${100 * share}%` }}
    >
      {share >= TITLED && placed.test.title}
    </a>
  );
}
