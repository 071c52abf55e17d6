import { child, placeText, type Path } from '../../../steps/equality/path';
import { MAX_LISTED } from '../report';
import { shapeText } from '../rules/describe';
import { countLabels } from '../rules/compile';
import { partOf, type Rule } from '../rules/rule';
import { invalidShape } from '../shape';
import { Assignment } from './assignment';
import { addTo, FEW_SHAPES, fingerprintAt, signatureOf } from './literals';
import { nearest, type Checker, type Miss, type Run, type Trial } from './run';

/** The search for the values of labels can take exponential time, so it stops after this many trials. */
const MAX_SEARCH = 2_000_000;

/** The item that each shape has got, by index. */
type Choice = Map<number, number>;

/** One `including` held against one array. */
class Inclusion {
  private readonly candidates: (readonly number[])[];
  private readonly labels: string[][];
  private trialsLeft = Infinity;

  constructor(
    private readonly run: Run,
    private readonly rule: Rule,
    private readonly items: unknown[],
    private readonly at: Path,
  ) {
    const index = rule.parts.length > FEW_SHAPES ? new Candidates(items) : undefined;
    const all = [...items.keys()];
    this.candidates = rule.parts.map((part) => index?.for(part) ?? all);
    this.labels = rule.parts.map((part) => [...countLabels(part).keys()]);
  }

  check(): void {
    const shapes = [...this.rule.parts.keys()];
    if (shapes.some((shape) => this.isOpen(shape))) this.trialsLeft = MAX_SEARCH;
    const choice = this.choose(shapes, new Map());
    this.trialsLeft = Infinity;
    const taken = new Set(choice.values());
    const free = [...this.items.keys()].filter((item) => !taken.has(item));
    // The shapes that set labels go first, in the order in which they were chosen.
    for (const [shape, item] of choice) this.run.keep(this.trial(shape, item));
    shapes
      .filter((shape) => !choice.has(shape))
      .forEach((shape, count) => this.recordMissing(shape, free, count < MAX_LISTED));
  }

  private trial(shape: number, item: number): Trial {
    if (this.trialsLeft-- === 0) {
      throw invalidShape(
        `including() at ${placeText(this.at)} has too many ways to give its same() labels a value. ` +
          'Let a same() before it set each label, or add a fixed value such as an id to its shapes.',
      );
    }
    return this.run.trial(partOf(this.rule, shape), this.items[item], child(this.at, item));
  }

  /** Whether the shape has a label with no value yet, so that its item decides what other shapes match. */
  private isOpen(shape: number): boolean {
    return (this.labels[shape] as string[]).some((label) => !this.run.bindingOf(label));
  }

  /**
   * Extends `fixed` so that as many shapes as possible get an item. A shape with an unbound label tries every item in
   * turn.
   */
  private choose(shapes: number[], fixed: Choice): Choice {
    const open = shapes.find((shape) => this.isOpen(shape));
    if (open === undefined) return this.assign(shapes, fixed);
    const rest = shapes.filter((shape) => shape !== open);
    const taken = new Set(fixed.values());
    let best: Choice | undefined;
    for (const item of this.candidates[open] as number[]) {
      const trial = taken.has(item) ? undefined : this.trial(open, item);
      if (!trial?.passed) continue;
      this.run.bind(trial.bindings);
      const choice = this.choose(rest, new Map(fixed).set(open, item));
      this.run.unbind(trial.bindings);
      if (choice.size === fixed.size + shapes.length) return choice;
      if (!best || choice.size > best.size) best = choice;
    }
    return best ?? this.choose(rest, fixed);
  }

  private assign(shapes: number[], fixed: Choice): Choice {
    const taken = new Set(fixed.values());
    const assignment = new Assignment({
      candidates: (shape) => this.candidates[shape] as number[],
      fits: (shape, item) => !taken.has(item) && this.trial(shape, item).passed,
    });
    for (const shape of shapes) assignment.add(shape);
    return new Map([...fixed, ...assignment.itemOf]);
  }

  private *misses(shape: number, items: number[]): Iterable<Miss> {
    for (const item of items) {
      const at = child(this.at, item);
      yield { trial: this.run.trial(partOf(this.rule, shape), this.items[item], at), at };
    }
  }

  private recordMissing(shape: number, free: number[], listed: boolean): void {
    const part = partOf(this.rule, shape);
    // Finding the nearest item reads the whole array, so it is done only for the mismatches that the message will list.
    const miss = listed ? nearest(this.misses(shape, free)) : undefined;
    const { length } = this.items;
    const found = `${free.length > 0 || length === 0 ? 'none' : 'none to spare'} in an array of ${length}`;
    this.run.record(false, part, this.items, this.at, () => ({
      expected: `an item matching ${shapeText(part)}`,
      found,
      note: miss && `the nearest is ${placeText(miss.at)}`,
    }));
    for (const check of miss?.trial.checks ?? []) if (!check.passed) this.run.checks.push(check);
  }
}

export const checkIncluding: Checker = (run, rule, actual, at) => {
  if (Array.isArray(actual) && rule.parts.length > 0) new Inclusion(run, rule, actual, at).check();
  else run.record(Array.isArray(actual), rule, actual, at);
};

/**
 * Narrows down the items that a shape might match by the literals in it, such as an id. Without this, a long
 * list of expected items in another order would cost the square of its length.
 */
class Candidates {
  private readonly all: number[];
  private readonly indexes = new Map<string, Map<string, number[]> | undefined>();

  constructor(private readonly items: readonly unknown[]) {
    this.all = [...items.keys()];
  }

  for(rule: Rule): readonly number[] {
    const signature = signatureOf(rule);
    if (!signature) return this.all;
    const { layout, places, fingerprint } = signature;
    if (!this.indexes.has(layout)) this.indexes.set(layout, this.indexBy(places));
    const index = this.indexes.get(layout);
    return index ? (index.get(fingerprint) ?? []) : this.all;
  }

  /** Undefined if a getter throws: what that means is for the comparison to say. */
  private indexBy(places: PropertyKey[][]): Map<string, number[]> | undefined {
    const index = new Map<string, number[]>();
    try {
      for (const item of this.all) addTo(index, fingerprintAt(this.items[item], places), item);
    } catch {
      return undefined;
    }
    return index;
  }
}
