import { diffWordsWithSpace } from 'diff';
import type { ComponentChildren, JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { ErrorRecord } from '../../record/types';
import { diffLines, type DiffLine } from '../diff';
import { placeText } from '../words';

export function Failure({ error, isCause }: { error: ErrorRecord; isCause?: boolean }): JSX.Element {
  const { name, message, diff, source, trace, causes } = error;
  return (
    <div class="failure">
      <pre class="message">
        <b>{`${isCause ? 'Caused by ' : ''}${name}: `}</b>
        {message}
      </pre>
      {diff && <Diff diff={diff} />}
      {source && <Source source={source} />}
      {trace && (
        <details>
          <summary>Stack trace</summary>
          <pre class="trace">{trace}</pre>
        </details>
      )}
      {causes?.map((cause) => (
        <Failure error={cause} isCause />
      ))}
    </div>
  );
}

/** How many lines of a diff are shown at first. */
const FIRST_LINES = 30;
const MAX_WORD_EDITS = 12;
const LINE_CLASSES = { '-': 'actual', '+': 'expected', ' ': '', gap: 'quiet' };

function Diff({ diff }: { diff: NonNullable<ErrorRecord['diff']> }): JSX.Element {
  const lines = useMemo(() => diffLines(diff), [diff]);
  const [limit, setLimit] = useState(FIRST_LINES);
  return (
    <figure class="box diff">
      <figcaption>
        <span class="actual">- actual</span> <span class="expected">+ expected</span>
      </figcaption>
      <pre tabIndex={0}>
        {lines.slice(0, limit).map((line, at) => (
          <span class={`line ${LINE_CLASSES[line.sign]}`}>
            {/* The sign is text, since a browser does not copy what a style adds. */}
            <span class="sign">{`${line.sign === 'gap' ? ' ' : line.sign} `}</span>
            {marked(line, counterpartOf(lines, at))}
          </span>
        ))}
      </pre>
      {lines.length > limit && (
        <button class="more" onClick={() => setLimit(Infinity)}>
          {lines.length - limit} more lines
        </button>
      )}
    </figure>
  );
}

/**
 * The added line that replaces a removed one, or the reverse. There is one only where a change adds as many lines as it
 * removes.
 */
function counterpartOf(lines: DiffLine[], at: number): DiffLine | undefined {
  const isChange = (line: DiffLine | undefined): boolean => line?.sign === '-' || line?.sign === '+';
  if (!isChange(lines[at])) return undefined;
  let start = at;
  let end = at;
  while (isChange(lines[start - 1])) start--;
  while (isChange(lines[end])) end++;
  const half = (end - start) / 2;
  if (lines[start + half - 1]?.sign !== '-' || lines[start + half]?.sign !== '+') return undefined;
  return lines[at < start + half ? at + half : at - half];
}

function marked({ text }: DiffLine, other: DiffLine | undefined): ComponentChildren {
  const words = other && diffWordsWithSpace(other.text, text, { maxEditLength: MAX_WORD_EDITS });
  if (!words) return text;
  return words
    .filter(({ removed }) => !removed)
    .map(({ added, value }) => (added ? <mark>{value}</mark> : value));
}

function Source({ source }: { source: NonNullable<ErrorRecord['source']> }): JSX.Element {
  const { place, first, lines } = source;
  return (
    <figure class="box source">
      <figcaption>{placeText(place)}</figcaption>
      <pre tabIndex={0}>
        {lines.map((text, at) => (
          <span class={first + at === place.line ? 'line thrown' : 'line'} data-margin={first + at}>
            {text}
          </span>
        ))}
      </pre>
    </figure>
  );
}
