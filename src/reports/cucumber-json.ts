// Cucumber's JSON format, as cucumber-js writes it. Like cucumber-js, we make it from the Messages of the run.
import type * as Messages from '@cucumber/messages';
import { DRY_RUN_NOTICE, isDryRun } from '../record/dry-run';
import type { RunRecord } from '../record/types';
import { verdictOf } from '../record/verdict';
import { groupBy } from '../text/group-by';
import type { Compile } from './messages/documents';
import { envelopesOf } from './messages/envelopes';

/** A scenario of a document, with the rule that it is in and the steps of its backgrounds. */
interface WrittenScenario {
  scenario: Messages.Scenario;
  rule: Messages.Rule | undefined;
  steps: readonly Messages.Step[];
}

export function toCucumberJson(record: RunRecord, compile: Compile): string {
  const run = new RunIndex(envelopesOf(record, compile));
  const notice = isDryRun(record) ? DRY_RUN_NOTICE : '';
  const features = run.all('gherkinDocument').flatMap((document) => featureOf(document, run, notice) ?? []);
  const failures = [
    ...verdictOf(record).problems.map((problem) => [problem, problem]),
    ...failedRunHooks(run),
  ];
  if (failures.length > 0) features.push(featureOfFailures(failures));
  return JSON.stringify(features, undefined, 2);
}

type Message<Type extends keyof Messages.Envelope> = NonNullable<Messages.Envelope[Type]>;

/** The messages of a run, by what they belong to. */
class RunIndex {
  readonly pickles: Map<string, Messages.Pickle[]>;
  readonly testCases: Map<string, Messages.TestCase>;
  readonly definitions: Map<string, Messages.StepDefinition>;
  /** By the id of the test step. Each holds the last attempt, since the format has no others. */
  readonly results: Map<string, Messages.TestStepFinished>;
  readonly embeddings: Map<string, Embedding[]>;

  constructor(private readonly envelopes: Messages.Envelope[]) {
    this.pickles = groupBy(this.all('pickle'), ({ uri }) => uri);
    this.testCases = new Map(this.all('testCase').map((each) => [each.pickleId, each]));
    this.definitions = new Map(this.all('stepDefinition').map((each) => [each.id, each]));
    this.results = new Map(this.all('testStepFinished').map((each) => [each.testStepId, each]));
    const attached = envelopes.flatMap((each) => each.attachment ?? each.externalAttachment ?? []);
    const ofLastAttempts = attached.filter(
      ({ testStepId = '', testCaseStartedId }) =>
        this.results.get(testStepId)?.testCaseStartedId === testCaseStartedId,
    );
    const byStep = groupBy(ofLastAttempts, ({ testStepId = '' }) => testStepId);
    this.embeddings = new Map([...byStep].map(([id, all]) => [id, all.map(embeddingOf)]));
  }

  all<Type extends keyof Messages.Envelope>(type: Type): Message<Type>[] {
    return this.envelopes.map((envelope) => envelope[type]).filter((message) => message !== undefined);
  }
}

interface Embedding {
  data: string;
  mime_type: string;
}

function embeddingOf(attachment: Messages.Attachment | Messages.ExternalAttachment): Embedding {
  if (!('body' in attachment)) return { data: base64Of(attachment.url), mime_type: 'text/uri-list' };
  const { body, contentEncoding, mediaType } = attachment;
  return { data: String(contentEncoding) === 'BASE64' ? body : base64Of(body), mime_type: mediaType };
}

function base64Of(text: string): string {
  return Buffer.from(text).toString('base64');
}

function featureOf(
  { uri = '', feature }: Messages.GherkinDocument,
  run: RunIndex,
  notice: string,
): object | undefined {
  const pickles = run.pickles.get(uri);
  if (!feature || !pickles) return undefined;
  const written = new Map(
    scenariosIn(feature.children, undefined, []).map((each) => [each.scenario.id, each]),
  );
  return {
    description: [notice, feature.description].filter(Boolean).join('\n\n'),
    elements: pickles.flatMap((pickle) => {
      const scenario = written.get(pickle.astNodeIds[0] ?? '');
      return scenario ? elementOf(pickle, scenario, feature, run) : [];
    }),
    id: idOf(feature),
    line: feature.location.line,
    keyword: feature.keyword,
    name: feature.name,
    tags: feature.tags.map(({ name, location }) => ({ name, line: location.line })),
    uri,
  };
}

function scenariosIn(
  children: readonly Messages.FeatureChild[],
  rule: Messages.Rule | undefined,
  outer: readonly Messages.Step[],
): WrittenScenario[] {
  const background = [...outer, ...children.flatMap((child) => child.background?.steps ?? [])];
  return children.flatMap((child) => {
    if (child.rule) return scenariosIn(child.rule.children, child.rule, background);
    const { scenario } = child;
    return scenario ? { scenario, rule, steps: [...background, ...scenario.steps] } : [];
  });
}

function idOf({ name }: { name: string }): string {
  return name.replaceAll(' ', '-').toLowerCase();
}

function elementOf(
  pickle: Messages.Pickle,
  { scenario, rule, steps }: WrittenScenario,
  feature: Messages.Feature,
  run: RunIndex,
): object {
  // cucumber-js gives no line for the tag of a rule.
  const tags = [feature, scenario, ...scenario.examples].flatMap((node) => node.tags);
  const testSteps = run.testCases.get(pickle.id)?.testSteps ?? [];
  const firstStep = testSteps.findIndex(({ pickleStepId }) => pickleStepId !== undefined);
  return {
    description: scenario.description,
    id: (rule ? [feature, rule, pickle] : [feature, pickle]).map(idOf).join(';'),
    keyword: scenario.keyword,
    line: pickle.location?.line ?? scenario.location.line,
    name: pickle.name,
    steps: testSteps.map((testStep, at) => {
      const isHook = testStep.pickleStepId === undefined;
      const keyword = firstStep < 0 || at < firstStep ? 'Before' : 'After';
      const head = isHook
        ? { keyword, hidden: true }
        : stepOf(pickle.steps[at - firstStep], steps[at - firstStep]);
      return { ...head, ...outcomeOf(testStep, run) };
    }),
    tags: pickle.tags.map(({ name, astNodeId }) => ({
      name,
      line: tags.find(({ id }) => id === astNodeId)?.location.line,
    })),
    type: 'scenario',
  };
}

function stepOf(step: Messages.PickleStep | undefined, written: Messages.Step | undefined): object {
  const { dataTable, docString } = step?.argument ?? {};
  const table = dataTable && {
    rows: dataTable.rows.map((row) => ({ cells: row.cells.map(({ value }) => value) })),
  };
  const text = docString && { content: docString.content, line: written?.docString?.location.line };
  return {
    arguments: [table, text].filter(Boolean),
    keyword: written?.keyword,
    line: written?.location.line,
    name: step?.text,
  };
}

function outcomeOf({ id, stepDefinitionIds = [] }: Messages.TestStep, run: RunIndex): object {
  const { uri, location } = run.definitions.get(stepDefinitionIds[0] ?? '')?.sourceReference ?? {};
  const result = run.results.get(id)?.testStepResult;
  const status = result?.status.toLowerCase();
  return {
    match: uri && { location: `${uri}:${location?.line ?? 0}` },
    result: {
      status,
      duration: result && result.duration.seconds * 1e9 + result.duration.nanos,
      error_message: status === 'failed' ? result?.message : undefined,
    },
    embeddings: run.embeddings.get(id),
  };
}

/** A name and a message for each. */
function failedRunHooks(run: RunIndex): string[][] {
  return run
    .all('testRunHookFinished')
    .filter(({ result }) => String(result.status) === 'FAILED')
    .map(({ result }) => ['A hook of the whole run', result.message ?? '']);
}

/** The format has no place for a failure of the run itself. As a scenario, it keeps a reader from showing green. */
function featureOfFailures(failures: string[][]): object {
  const elements = failures.map(([name = '', message], at) => ({
    description: '',
    id: `fredastaire;${at + 1}`,
    keyword: 'Scenario',
    line: at + 2,
    name,
    steps: [
      {
        arguments: [],
        keyword: '* ',
        line: at + 2,
        name: 'the run',
        result: { status: 'failed', duration: 0, error_message: message },
      },
    ],
    tags: [],
    type: 'scenario',
  }));
  const name = 'fredastaire';
  return { description: '', elements, id: name, line: 1, keyword: 'Feature', name, tags: [], uri: name };
}
