import type * as Messages from '@cucumber/messages';
import { messageOf } from '../../../steps/errors';
import { tagsIn } from '../../../steps/matching/tags';
import { registry } from '../../../steps/registry/store';
import { isMistake, reportMistake, takeWarnings, type Warning } from '../../../steps/warnings';
import { readFeature, scenariosIn, type Group, type Scenario } from '../../gherkin/feature';
import { depthOf, readFeatureLines, tagSpans, textOf, type FeatureLine } from './feature-lines';
import { rangeOn, wholeLine } from './ranges';
import type { Problem, Range } from './types';
import type { Reading, WrittenStep } from './written-step';

/** How a project reads its features. */
export interface Dialect {
  /** Whether they are plain Gherkin, under another tool's rules. */
  isPlain: boolean;
  /** The language of a feature that names none. */
  language?: string;
}

export interface FeatureSteps {
  steps: WrittenStep[];
  /** Its parse errors, or its mistakes and warnings. */
  problems: Problem[];
  parses: boolean;
}

/** Reads a feature as a run would. The steps that no run would reach are there too, as doubtful ones. */
export function readFeatureSteps(file: string, text: string, { isPlain, language }: Dialect): FeatureSteps {
  const lines = readFeatureLines(file, text, language);
  const written = lines.map((line) => line.written);
  const steps = new Map<number, WrittenStep>();
  for (const [at, line] of lines.entries()) {
    if (line.kind !== 'step') continue;
    const range = rangeOn(at, line.text.start, line.text.end);
    steps.set(at + 1, {
      file,
      range,
      text: textOf(line),
      form: 'feature',
      keyword: '',
      readings: [],
      doubtful: false,
    });
  }

  const problems: Problem[] = [];
  try {
    const feature = readFeature(file, isPlain, { text, language });
    if (feature) addReadings(feature, steps);
    for (const { mistakes } of feature ? scenariosIn(feature) : []) mistakes.forEach(reportMistake);
  } catch (error) {
    for (const each of messageOf(error).split('\n')) {
      const [, line = '1', message = each] = /^.*?\.feature(?:\.md)?(?::(\d+))?: (.*)/i.exec(each) ?? [];
      problems.push({
        range: wholeLine(written, Number(line) - 1),
        kind: 'error',
        code: 'ERR_FREDASTAIRE_INVALID_FEATURE',
        message,
      });
    }
  }
  const parses = problems.length === 0;
  for (const warning of takeWarnings()) {
    problems.push(problemOf(warning, wholeLine(written, warning.line - 1)));
  }

  // In a feature that parses, such a line is part of a description, unless a scenario or background is above it.
  const isInScenario = (line: number): boolean =>
    lines
      .slice(0, line)
      .findLast((each) => depthOf(each) !== undefined)
      ?.kind.match(/^(scenario|background)/) != null;
  for (const [line, step] of steps) {
    if (step.readings.length > 0) continue;
    if (parses && !isInScenario(line)) steps.delete(line);
    step.doubtful = true;
    step.readings.push({ text: isPlain ? step.text : step.text.normalize(), tags: undefined });
  }
  return { steps: [...steps.values()], problems, parses };
}

function addReadings(feature: Group, steps: Map<number, WrittenStep>): void {
  const seen = new Set<string>();
  let rows: Map<number, Reading['row']> | undefined;
  const addScenario = (scenario: Scenario, outer: string[]): void => {
    const tags = [...outer, ...tagsIn(scenario.title), ...scenario.tags];
    const { row: rowLine } = scenario.location;
    const row = rowLine === undefined ? undefined : (rows ??= rowsOf(scenario.document)).get(rowLine);
    for (const [at, { text, site, keyword, data, asserts }] of scenario.steps.entries()) {
      const { line } = site as { line: number };
      const step = steps.get(line);
      if (!step) continue;
      const isOfRow = row !== undefined && at >= scenario.background && step.text.includes('<');
      // Only the steps of a background or an outline come up more than once, and mostly with the same text and tags.
      if (row || at < scenario.background) {
        const key = [line, isOfRow && rowLine, registry.scoped?.size ? tags : ''].join();
        if (seen.has(key)) continue;
        seen.add(key);
      }
      step.keyword = keyword;
      step.readings.push({ text, tags, data, asserts, row: isOfRow ? row : undefined });
    }
  };
  const addGroup = ({ title, scenarios, rules }: Group, outer: string[]): void => {
    const tags = [...outer, ...tagsIn(title)];
    for (const scenario of scenarios) addScenario(scenario, tags);
    for (const rule of rules) addGroup(rule, tags);
  };
  addGroup(feature, []);
}

/** The rows of all examples, by line. */
function rowsOf({ feature }: Messages.GherkinDocument): Map<number, Reading['row']> {
  const children = (feature?.children ?? []).flatMap((child) => child.rule?.children ?? child);
  const rows = new Map<number, Reading['row']>();
  for (const { tableHeader, tableBody } of children.flatMap(({ scenario }) => scenario?.examples ?? [])) {
    for (const { location, cells } of tableBody) {
      const pairs = cells.map(({ value }, at): [string, string] => [
        tableHeader?.cells[at]?.value.normalize() ?? '',
        value,
      ]);
      // Of two columns with one name, Gherkin takes the first.
      rows.set(location.line, { line: location.line, values: new Map(pairs.reverse()) });
    }
  }
  return rows;
}

/** The tags of the feature, rule and scenario around a line, for a feature that may not parse. */
export function tagsAround(lines: FeatureLine[], line: number): string[] {
  const byDepth: string[][] = [];
  let waiting: string[] = [];
  for (const each of lines.slice(0, line)) {
    if (each.kind === 'tags') {
      waiting.push(...tagSpans(each).map(({ start, end }) => each.written.slice(start, end).normalize()));
    }
    const depth = depthOf(each);
    if (depth === undefined) continue;
    byDepth.length = depth;
    byDepth.push([...waiting, ...tagsIn(textOf(each))]);
    waiting = [];
  }
  return byDepth.flat();
}

/** An editor shows a mistake as an error. */
export function problemOf({ code, message }: Warning, range: Range): Problem {
  return { range, kind: isMistake({ code }) ? 'error' : 'warning', code, message };
}
