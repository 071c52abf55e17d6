import { messageOf } from '../../../steps/errors';
import { adviceFor, listDefinitions } from '../../../steps/failures/advice';
import { showInvisible } from '../../../steps/matching/characters';
import { allDefinitions } from '../../../steps/registry/store';
import { takeWarnings } from '../../../steps/warnings';
import { isFeatureFile } from '../../gherkin/file-names';
import { faultOf, reportMistakesOfUse } from '../judge';
import { exampleOf, isTemplate } from '../templates/gaps';
import type { Catalog } from './catalog';
import { problemOf } from './feature-steps';
import { splitLines, wholeLine } from './ranges';
import type { Problem } from './types';
import { matchesOnce, type Reading, type WrittenStep } from './written-step';

/** "Did you mean" compares a text with every name, which is slow. Each pass does this many texts, and later passes the rest. */
const NEW_ADVICE_PER_PASS = 10;
const ADVICE_KEPT = 2000;

export class Problems {
  private readonly advice = new Map<string, string[]>();
  private adviceLeft = 0;

  constructor(private readonly catalog: Catalog) {}

  in(file: string): Problem[] {
    this.adviceLeft = NEW_ADVICE_PER_PASS;
    if (this.advice.size > ADVICE_KEPT) this.advice.clear();
    const ofSteps = this.catalog.stepsIn(file).flatMap((step) => this.ofStep(step));
    const others = isFeatureFile(file) ? this.catalog.featureIn(file).problems : this.ofCode(file);
    return [...others, ...ofSteps];
  }

  private ofStep(step: WrittenStep): Problem[] {
    if (step.doubtful) return [];
    const { file, range, readings } = step;
    try {
      const faulty = readings.filter((reading) => faultOf(reading, matchesOnce(reading)));
      if (faulty[0]) return [this.ofFault(step, faulty[0], faulty)];
    } catch (error) {
      return [
        { range, kind: 'error', code: 'ERR_FREDASTAIRE_INVALID_DEFINITION', message: messageOf(error) },
      ];
    }
    const site = { file, line: range.start.line + 1 };
    for (const reading of readings) {
      const { text, data, asserts = false } = reading;
      reportMistakesOfUse(
        { text, site, data, asserts, isOfFeature: step.form === 'feature' },
        matchesOnce(reading),
      );
    }
    return takeWarnings().map((warning) => problemOf(warning, range));
  }

  /** A step of an outline is reported once, with the first row that fails. */
  private ofFault({ range, text }: WrittenStep, first: Reading, faulty: Reading[]): Problem {
    const others = new Set(faulty.map(({ row }) => row)).size - 1;
    const rows = first.row
      ? ` (example on line ${first.row.line}${others > 0 ? `, and ${others} more` : ''})`
      : '';
    const subject = `step "${showInvisible(isTemplate(first.text) ? text : first.text)}"${rows}`;
    const definitions = matchesOnce(first).map(({ definition }) => definition);
    if (definitions.length === 0) {
      const message = [`Undefined ${subject}`, ...this.adviceFor(exampleOf(first.text))].join('\n');
      return { range, kind: 'error', code: 'ERR_FREDASTAIRE_UNDEFINED_STEP', message };
    }
    const related = definitions.flatMap((definition) => {
      const place = this.catalog.placeOf(definition);
      return place ? { file: place.file, range: place.range, message: definition.name } : [];
    });
    const message = `Ambiguous ${subject}\nIt matches ${definitions.length} definitions:\n${listDefinitions(definitions)}`;
    return { range, kind: 'error', code: 'ERR_FREDASTAIRE_AMBIGUOUS_STEP', message, related };
  }

  private adviceFor(text: string): string[] {
    if (!this.advice.has(text) && this.adviceLeft-- > 0) {
      this.advice.set(text, adviceFor(text));
    }
    return this.advice.get(text) ?? [];
  }

  private ofCode(file: string): Problem[] {
    const { catalog } = this;
    const lines = splitLines(catalog.texts.get(file));
    const problems = catalog.warningsOf(file).map((each) => problemOf(each, wholeLine(lines, each.line - 1)));

    const written = catalog.definitionsIn(file);
    const unused = catalog.unusedAmong(written.keys());
    const active = new Set(allDefinitions());
    // A loop makes several definitions on one line, and that line is needed if one of them is.
    const linesInUse = new Set(
      [...written.values()]
        .filter(({ definition, name }) => !name && !unused.has(definition))
        .map(({ range }) => range.start.line),
    );
    for (const definition of unused) {
      const { range, name } = written.get(definition)!;
      if (!name && (linesInUse.has(range.start.line) || catalog.isEdited(file))) continue;
      const [code, label] = active.has(definition) ? ['unused', 'Unused'] : ['replaced', 'Replaced'];
      problems.push({
        range,
        kind: 'unused',
        code,
        message: `${label} step "${showInvisible(definition.name)}"`,
      });
    }
    return problems;
  }
}
