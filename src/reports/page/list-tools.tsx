import type { JSX } from 'preact';
import { refiltered, type Route } from './route';

interface Props {
  route: Route;
  onChange: (route: Route) => void;
  onExpand: (isExpanded: boolean) => void;
}

export function ListTools({ route, onChange, onExpand }: Props): JSX.Element {
  const isSorted = route.sort === 'duration';
  const toggleSort = (): void => onChange(refiltered(route, { sort: isSorted ? undefined : 'duration' }));
  return (
    <div class="tools">
      <button class="more" aria-pressed={isSorted} onClick={toggleSort}>
        Sort by duration
      </button>
      <button class="more" onClick={() => onExpand(true)}>
        Expand all
      </button>
      <button class="more" onClick={() => onExpand(false)}>
        Collapse all
      </button>
    </div>
  );
}
