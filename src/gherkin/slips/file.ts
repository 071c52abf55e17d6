import type { Keywords } from './keywords';

/** What the syntax tree of a feature does not tell. */
export interface FeatureFile {
  file: string;
  /** As written. The first is line 1. */
  lines: readonly string[];
  keywords: Keywords;
  /** Whether none of our tags is meant in it. */
  hasPlainTags: boolean;
}
