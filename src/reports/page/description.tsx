import type { FeatureChild } from '@cucumber/messages';
import type { JSX } from 'preact';
import { useContext } from 'preact/hooks';
import { plainText } from '../../record/text';
import type { FeatureRecord, Place } from '../../record/types';
import { Descriptions } from './context';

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
