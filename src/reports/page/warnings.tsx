import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { WarningRecord } from '../../record/types';
import { Where } from './parts';

const AT_A_TIME = 200;

export function Warnings({ warnings }: { warnings: WarningRecord[] }): JSX.Element {
  const [limit, setLimit] = useState(AT_A_TIME);
  return (
    <section>
      <h2>What passes, and probably should not</h2>
      {warnings.slice(0, limit).map(({ code, message, file, line }) => (
        <div class="card warning">
          <div class="row">
            <code class="text">{code}</code>
            <Where place={{ file, line }} />
          </div>
          <p>{message}</p>
        </div>
      ))}
      {warnings.length > limit && (
        <button class="more" onClick={() => setLimit(limit + AT_A_TIME)}>
          {warnings.length - limit} more warnings
        </button>
      )}
    </section>
  );
}
