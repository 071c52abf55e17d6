import type { JSX } from 'preact';
import type { DefinitionRecord, RunRecord } from '../../record/types';
import { visitAllSteps } from '../../record/walk';
import { timeText } from '../words';
import { Where } from './parts';

interface Usage {
  definition: DefinitionRecord;
  calls: number;
  total: number;
  slowest: number;
}

const MAX_ROWS = 50;

export function SlowSteps({ record }: { record: RunRecord }): JSX.Element {
  const usages = usagesOf(record).slice(0, MAX_ROWS);
  const most = usages[0]?.total || 1;
  if (usages.length === 0) return <p class="notice">No step ran.</p>;
  return (
    <section>
      <h2>The definitions that took the most time</h2>
      <table class="card">
        <thead>
          <tr>
            {['Step', 'Calls', 'Mean', 'Slowest', 'Total'].map((title) => (
              <th scope="col">{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {usages.map(({ definition, calls, total, slowest }) => (
            <tr>
              <th scope="row">
                {definition.name} <Where place={definition.place} />
                <div class="share" style={{ width: `${(100 * total) / most}%` }} />
              </th>
              <td>{calls}</td>
              <td>{timeText(total / calls)}</td>
              <td>{timeText(slowest)}</td>
              <td>{timeText(total)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      <p class="quiet">A step's time includes that of the steps it calls.</p>
    </section>
  );
}

function usagesOf({ root, definitions }: RunRecord): Usage[] {
  const usages = definitions.map((definition) => ({ definition, calls: 0, total: 0, slowest: 0 }));
  visitAllSteps(root, ({ definition = -1, duration }) => {
    const usage = usages[definition];
    if (!usage) return;
    usage.calls++;
    usage.total += duration;
    usage.slowest = Math.max(usage.slowest, duration);
  });
  return usages.filter(({ calls }) => calls > 0).sort((a, b) => b.total - a.total);
}
