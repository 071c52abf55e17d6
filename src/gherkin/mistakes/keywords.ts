import { gherkin } from '../../../steps/libraries';
import { typosBetween } from '../../text/spelling';

/** The keywords of one language. That of a step ends in a space, where the language puts one. */
export interface Keywords {
  steps: readonly string[];
  /** Those of a scenario, an outline and a background. */
  titles: readonly string[];
  outlines: readonly string[];
  rules: readonly string[];
  examples: readonly string[];
}

/** A way to read the start of a line as a keyword. */
export interface Reading {
  keyword: string;
  written: string;
  typos: number;
  /** What follows it, and any colon. */
  rest: string;
}

/** English keywords, which people type from habit in a file of any language. */
export const HABITS = ['Given ', 'When ', 'Then ', 'And ', 'But ', 'Thus '];

export function keywordsOf(language: string): Keywords {
  const dialect = gherkin().dialects[language];
  if (!dialect) return { steps: [], titles: [], outlines: [], rules: [], examples: [] };
  return {
    steps: [...new Set([...dialect.given, ...dialect.when, ...dialect.then, ...dialect.and, ...dialect.but])],
    titles: [...dialect.scenarioOutline, ...dialect.scenario, ...dialect.background],
    outlines: dialect.scenarioOutline,
    rules: dialect.rule,
    examples: dialect.examples,
  };
}

/** The keywords that a line starts with, or nearly does, the likeliest first. */
export function readingsOf(text: string, keywords: readonly string[]): Reading[] {
  const readings: Reading[] = [];
  for (const spaced of keywords) {
    const keyword = spaced.trim();
    const allowed = keyword.length >= 5 ? 2 : 1;
    for (let length = Math.max(1, keyword.length - allowed); length <= keyword.length + allowed; length++) {
      const written = text.slice(0, length);
      const after = text.slice(length);
      const typos = typosBetween(written, keyword);
      const endsWord = /^(?:[\s:：]|$)/.test(after);
      const needsNoSpace = typos === 0 || (keyword === spaced && !/^\p{Script=Latin}+$/u.test(keyword));
      if (typos > allowed || !(endsWord || needsNoSpace)) continue;
      readings.push({ keyword, written, typos, rest: after.replace(/^[\s:：]+/, '') });
    }
  }
  return readings.sort((a, b) => a.typos - b.typos || b.keyword.length - a.keyword.length);
}
