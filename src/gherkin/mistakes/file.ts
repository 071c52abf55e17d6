import type * as Messages from '@cucumber/messages';
import type { MistakeKind } from '../../../steps/mistakes';
import type { Keywords } from './keywords';

/** A part of a feature. A mistake in it concerns the scenarios that it holds or makes. */
export type Part =
  Messages.Feature | Messages.Rule | Messages.Scenario | Messages.Examples | Messages.TableRow;

/** What the syntax tree of a feature does not tell. */
export interface FeatureFile {
  file: string;
  /** As written. The first is line 1. */
  lines: readonly string[];
  keywords: Keywords;
  /** Whether it runs by another tool's rules, so that none of our tags is meant. */
  isPlain: boolean;
  /** @param part undefined if the mistake concerns no test, as when a whole scenario is lost */
  report(part: Part | undefined, kind: MistakeKind, line: number, message: string): void;
}
