import type { JSX } from 'preact';
import type { Place, StepStatus, TestStatus } from '../../record/types';
import { placeText, timeText } from '../words';

export function Mark({ status }: { status: StepStatus | TestStatus | 'flaky' }): JSX.Element {
  return <span class={`mark ${status}`} role="img" aria-label={status === 'notRun' ? 'not run' : status} />;
}

export function Where({ place, title }: { place: Place | undefined; title?: string }): JSX.Element | null {
  if (!place) return null;
  return (
    <span class="place" title={title}>
      {placeText(place)}
    </span>
  );
}

export function Time({ duration }: { duration: number | undefined }): JSX.Element {
  return <span class="time">{duration !== undefined && timeText(duration)}</span>;
}
