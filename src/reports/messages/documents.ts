import type { compile } from '@cucumber/gherkin';
import type * as Messages from '@cucumber/messages';
import type { FeatureRecord, StepRecord, SuiteRecord } from '../../record/types';
import { projectOfTest, type PlacedTest } from '../../record/walk';
import { groupBy } from '../../text/group-by';

export type Compile = typeof compile;
export type NewId = () => string;

/** A test, with the pickle that stands for it. The pickle's first steps are `setUp`. */
export interface PickledTest extends PlacedTest {
  pickle: Messages.Pickle;
  setUp: StepRecord[];
}

export interface Document {
  source: Messages.Source;
  gherkinDocument: Messages.GherkinDocument;
  tests: PickledTest[];
}

const PLAIN = 'text/x.cucumber.gherkin+plain' as Messages.SourceMediaType;
const MARKDOWN = 'text/x.cucumber.gherkin+markdown' as Messages.SourceMediaType;

/** Whether it is a step in Cucumber's sense, and no hook. */
export function isPickleStep({ kind }: StepRecord): boolean {
  return kind === 'step' || kind === 'body';
}

/** A feature's own document, with those of the tests that are its scenarios. */
export function featureDocument(
  { file, source, document }: FeatureRecord,
  tests: PlacedTest[],
  compile: Compile,
  newId: NewId,
): Document {
  // Each file was parsed with ids from 0.
  const renumber = (key: string, value: unknown): unknown => (key === 'id' ? newId() : value);
  const gherkinDocument = JSON.parse(JSON.stringify({ ...document, uri: file }, renumber)) as typeof document;
  const pickles = new Map(compile(gherkinDocument, file, newId).map((each) => [each.location?.line, each]));
  // Merged runs may each have run a scenario, and each test needs a pickle of its own.
  const used = new Set<Messages.Pickle>();
  const ownCopy = (pickle: Messages.Pickle): Messages.Pickle => {
    if (used.has(pickle)) return JSON.parse(JSON.stringify(pickle, renumber)) as Messages.Pickle;
    used.add(pickle);
    return pickle;
  };
  return {
    source: { uri: file, data: source, mediaType: /\.md$/i.test(file) ? MARKDOWN : PLAIN },
    gherkinDocument,
    tests: tests.flatMap((placed) => {
      const { kind, place } = placed.test;
      const pickle = kind === 'scenario' && pickles.get(place?.row ?? place?.line);
      if (!pickle) return [];
      const project = projectOfTest(placed);
      // The formats have no field for a project.
      const name = project === undefined ? pickle.name : `${project} › ${pickle.name}`;
      return { ...placed, pickle: { ...ownCopy(pickle), name }, setUp: [] };
    }),
  };
}

/**
 * A Gherkin document for tests that are written in code. Each suite is a rule, whose background has its setup steps and
 * those of the suites around it.
 */
export function synthesisedDocument(
  uri: string,
  tests: PlacedTest[],
  compile: Compile,
  newId: NewId,
): Document {
  const lines: string[] = [];
  const write = (depth: number, text: string): Messages.Location => {
    const line = lines.push('  '.repeat(depth) + text.replace(/[\r\n]+/g, ' '));
    return { line, column: 2 * depth + 1 };
  };
  const heading = (depth: number, keyword: string, name: string): Heading => {
    if (depth > 0 && !lines.at(-1)?.trimStart().startsWith('@')) lines.push('');
    return { location: write(depth, `${keyword}: ${name}`.trimEnd()), keyword, name, description: '' };
  };
  const stepOf = (depth: number, step: Pick<StepRecord, 'keyword' | 'text' | 'data'>): Messages.Step => {
    const keyword = step.keyword === 'Thus ' ? 'Then ' : step.keyword || '* ';
    const location = write(depth, keyword + step.text);
    const keywordType = (KEYWORD_TYPES[keyword] ?? 'Unknown') as Messages.StepKeywordType;
    const node: Messages.Step = { id: newId(), location, keyword, keywordType, text: step.text };
    if (step.data === undefined) return node;
    node.docString = { location: write(depth + 1, '"""'), content: step.data, delimiter: '"""' };
    for (const line of step.data.split('\n')) write(depth + 1, line.replaceAll('"""', '\\"\\"\\"'));
    write(depth + 1, '"""');
    return node;
  };
  const scenarioOf = (depth: number, { test }: PlacedTest): Messages.RuleChild => {
    if (test.tags.length > 0) lines.push('');
    const tags = test.tags.map((name) => ({ id: newId(), name, location: write(depth, name) }));
    const title = heading(depth, 'Scenario', test.title);
    // The steps come from the attempt that got furthest. A scenario needs one step at least, or Gherkin drops its
    // background.
    const runs = test.attempts.map((attempt) => attempt.steps.filter(isPickleStep));
    const longest = runs.reduce((a, b) => (b.length > a.length ? b : a), []);
    const steps = (longest.length > 0 ? longest : [{ text: test.title }]).map((step) =>
      stepOf(depth + 1, step),
    );
    return { scenario: { id: newId(), ...title, tags, steps, examples: [] } };
  };

  const title = heading(0, 'Feature', uri);
  const ordered = [...groupBy(tests, ({ suites }) => suites.at(-1)).values()];
  const children = ordered.flatMap((group): Messages.FeatureChild[] => {
    const suites = group[0]?.suites ?? [];
    if (suites.length === 0) return group.map((each) => scenarioOf(1, each));
    const rule = heading(1, 'Rule', suites.map((suite) => suite.title).join(' › '));
    const inside: Messages.RuleChild[] = [];
    const setUp = setUpOf(suites);
    if (setUp.length > 0) {
      const background = heading(2, 'Background', '');
      inside.push({
        background: { id: newId(), ...background, steps: setUp.map((step) => stepOf(3, step)) },
      });
    }
    for (const each of group) inside.push(scenarioOf(2, each));
    return [{ rule: { id: newId(), ...rule, tags: [], children: inside } }];
  });

  const gherkinDocument = { uri, comments: [], feature: { ...title, language: 'en', tags: [], children } };
  const pickles = compile(gherkinDocument, uri, newId);
  return {
    source: { uri, data: `${lines.join('\n')}\n`, mediaType: PLAIN },
    gherkinDocument,
    tests: ordered
      .flat()
      .map((each, at) => ({ ...each, pickle: pickles[at] as Messages.Pickle, setUp: setUpOf(each.suites) })),
  };
}

type Heading = Pick<Messages.Rule, 'location' | 'keyword' | 'name' | 'description'>;

const KEYWORD_TYPES: Record<string, string> = {
  'Given ': 'Context',
  'When ': 'Action',
  'Then ': 'Outcome',
  'And ': 'Conjunction',
  'But ': 'Conjunction',
};

function setUpOf(suites: SuiteRecord[]): StepRecord[] {
  return suites.flatMap((suite) => suite.before.filter(isPickleStep));
}
