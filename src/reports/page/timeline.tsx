import type { JSX } from 'preact';
import type { RunSummary } from '../../record/types';
import { titlePath } from '../../record/walk';
import { timeText } from '../words';
import type { Entry } from './entries';
import { lanesOf, type Bar } from './lanes';
import { linkTo } from './route';

const TICKS = [0, 0.25, 0.5, 0.75, 1];
/** A bar that takes this share of the width has room for its title. */
const TITLED = 0.05;

export function Timeline({ entries, runs }: { entries: Entry[]; runs: RunSummary[] }): JSX.Element {
  const { lanes, duration } = lanesOf(entries, runs);
  return (
    <section>
      <h2>What each worker ran</h2>
      <div class="card timeline">
        {lanes.map(({ name, bars, busy }) => (
          <div class="lane" role="group" aria-label={name}>
            <div>
              {name} <span class="time">{`${timeText(busy)} in tests`}</span>
            </div>
            <div class="track">{bars.map((bar) => barOf(bar, duration))}</div>
          </div>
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
        A gap is time spent loading files, in a suite's setup, or waiting for a lock or for work.
      </p>
    </section>
  );
}

function barOf({ placed, start, end, hasFailed, count }: Bar<Entry>, duration: number): JSX.Element {
  const others = count > 1 ? ` and ${count - 1} more` : '';
  const label = `${titlePath(placed)}${others}: ${hasFailed ? 'failed, ' : ''}${timeText(end - start)}`;
  const share = (end - start) / duration;
  return (
    <a
      class={hasFailed ? 'failed' : 'passed'}
      href={linkTo({ test: placed.id })}
      title={label}
      style={{ left: `${(100 * start) / duration}%`, width: `${100 * share}%` }}
    >
      {share >= TITLED && placed.test.title}
    </a>
  );
}
