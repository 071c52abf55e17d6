import type { FeatureChild } from '@cucumber/messages';
import { createContext, type JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { plainText } from '../../record/text';
import type { DefinitionRecord, FeatureRecord, Place, StepStatus, TestStatus } from '../../record/types';
import { placeText, timeText } from '../words';

export const Definitions = createContext<DefinitionRecord[]>([]);

/** The descriptions of features, rules and scenarios, by `file:line`. */
export const Descriptions = createContext(new Map<string, string>());

/** True after "Expand all" and false after "Collapse all". Until then, each part decides how it starts. */
export const Expanded = createContext<boolean | undefined>(undefined);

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

/** What a test or step printed. */
export function Output({ text }: { text: string | undefined }): JSX.Element | null {
  if (!text?.trim()) return null;
  return (
    <figure class="box output">
      <figcaption>Output</figcaption>
      <pre tabIndex={0}>{text.trimEnd()}</pre>
    </figure>
  );
}

interface Described {
  location: { line: number };
  description?: string;
  children?: readonly FeatureChild[];
}

export function descriptionsOf(features: FeatureRecord[]): Map<string, string> {
  const found = new Map<string, string>();
  const visit = (file: string, node: Described | undefined): void => {
    if (node?.description) found.set(`${file}:${node.location.line}`, unindented(node.description));
    for (const child of node?.children ?? []) visit(file, child.rule ?? child.scenario);
  };
  for (const { file, document } of features) visit(file, document.feature);
  return found;
}

function unindented(text: string): string {
  const lines = plainText(text).split('\n');
  const margin = Math.min(...lines.map((line) => line.search(/\S/)).filter((at) => at >= 0));
  return lines.map((line) => line.slice(margin)).join('\n');
}

export function Description({ place }: { place: Place | undefined }): JSX.Element | null {
  const text = useContext(Descriptions).get(`${place?.file}:${place?.line}`);
  return text ? <p class="description">{text}</p> : null;
}
