import type * as Messages from '@cucumber/messages';
import * as build from '../../gherkin/messages';
import { DRY_RUN_NOTICE, isDryRun } from '../../record/dry-run';
import type { RunRecord, StepRecord } from '../../record/types';
import { spanOf, verdictOf } from '../../record/verdict';
import { allTests, type PlacedTest } from '../../record/walk';
import { groupBy } from '../../text/group-by';
import { stepText } from '../words';
import {
  featureDocument,
  synthesisedDocument,
  type Compile,
  type Document,
  type PickledTest,
} from './documents';
import {
  blank,
  evidenceOf,
  outcomesOf,
  referenceTo,
  resultOf,
  type CaseStep,
  type Outcome,
  type Reported,
} from './outcomes';

/** That of the schema which the tests hold the output against. */
const PROTOCOL_VERSION = '35.0.0';
const RUN_ID = 'run';

export function toMessages(record: RunRecord, compile: Compile): string {
  return envelopesOf(record, compile)
    .map((envelope) => `${JSON.stringify(envelope)}\n`)
    .join('');
}

export function envelopesOf(record: RunRecord, compile: Compile): Messages.Envelope[] {
  return new MessageStream(record, compile).envelopes();
}

/** A failure of a root hook is one of the run, and of no test case. */
function isRunHook({ test, suites }: PlacedTest): boolean {
  return suites.length === 0 && (test.kind === 'before' || test.kind === 'after');
}

class MessageStream {
  private ids = 0;
  private readonly newId = (): string => String(this.ids++);
  private readonly hooks = new Map<string, Messages.Hook>();
  private readonly reported: Reported = new Set();
  /** The time of the latest event, for a test that has none of its own. */
  private clock: number;

  constructor(
    private readonly record: RunRecord,
    private readonly compile: Compile,
  ) {
    this.clock = spanOf(record).start;
  }

  envelopes(): Messages.Envelope[] {
    const { record } = this;
    const tests = allTests(record.root);
    const documents = this.documents(tests.filter((each) => !isRunHook(each)));
    const failedHooks = tests.filter(isRunHook);
    const events = [
      ...this.runHooks('before', failedHooks),
      ...documents.flatMap((document) => document.tests.flatMap((test) => this.testCase(test))),
      ...this.runHooks('after', failedHooks),
    ];
    return [
      ...record.runs.slice(0, 1).map(({ host }) => ({ meta: metaOf(host) })),
      ...documents.flatMap(({ source, gherkinDocument, tests }) => [
        { source },
        { gherkinDocument },
        ...tests.map(({ pickle }) => ({ pickle })),
      ]),
      ...stepDefinitions(record),
      ...[...this.hooks.values()].map((hook) => ({ hook })),
      { testRunStarted: { id: RUN_ID, timestamp: build.timeOf(spanOf(record).start) } },
      ...events,
      { testRunFinished: endOf(record) },
    ];
  }

  private documents(tests: PlacedTest[]): Document[] {
    const { compile, newId } = this;
    const features = new Map(this.record.features.map((feature) => [feature.file, feature]));
    return [...groupBy(tests, ({ test }) => test.file)].flatMap(([file, inFile]) => {
      const feature = features.get(file);
      if (!feature) return synthesisedDocument(file || this.record.title, inFile, compile, newId);
      const own = featureDocument(feature, inFile, compile, newId);
      const scenarios = new Set(own.tests.map(({ test }) => test));
      const rest = inFile.filter(({ test }) => !scenarios.has(test));
      return rest.length > 0 ? [own, synthesisedDocument(`${file}#hooks`, rest, compile, newId)] : own;
    });
  }

  private runHooks(side: 'before' | 'after', failed: PlacedTest[]): Messages.Envelope[] {
    const outcomes: Outcome[] = this.record.root[side].map((step) => ({ step, errors: [] }));
    for (const { test } of failed.filter((each) => each.test.kind === side)) {
      const [attempt] = test.attempts;
      const step = attempt?.steps[0] ?? { ...blank('failed'), text: test.title };
      outcomes.push({ step: { ...step, status: 'failed' }, errors: attempt?.errors ?? [] });
    }
    return outcomes.flatMap((outcome) => {
      const id = this.newId();
      const hookId = this.hookId(outcome.step, side === 'before' ? 'BEFORE_TEST_RUN' : 'AFTER_TEST_RUN');
      const start = this.clock;
      this.clock += outcome.step.duration;
      return [
        build.testRunHookStarted({ id, testRunStartedId: RUN_ID, hookId }, start),
        ...evidenceOf(outcome.step, { testRunHookStartedId: id }, start),
        build.testRunHookFinished(id, resultOf(outcome), this.clock),
      ];
    });
  }

  private testCase(test: PickledTest): Messages.Envelope[] {
    const { caseSteps, attempts } = outcomesOf(test, this.reported);
    const steps = caseSteps.map((caseStep) => ({ key: caseStep.key, testStep: this.testStep(caseStep) }));
    const testCaseId = this.newId();
    const testSteps = steps.map(({ testStep }) => testStep);
    const envelopes = [
      build.testCase({ testRunStartedId: RUN_ID, pickleId: test.pickle.id, id: testCaseId }, testSteps),
    ];
    attempts.forEach(({ start, outcomes }, attempt) => {
      this.clock = start ?? this.clock;
      const testCaseStartedId = this.newId();
      const willBeRetried = attempt < attempts.length - 1;
      envelopes.push(build.testCaseStarted({ id: testCaseStartedId, testCaseId, attempt }, this.clock));
      // A hook that ran only in an earlier attempt counts as passed here. Otherwise the passed test would look skipped.
      const absent = blank(!willBeRetried && test.test.status === 'passed' ? 'passed' : 'skipped');
      for (const { key, testStep } of steps) {
        const outcome = outcomes.get(key) ?? { step: absent, errors: [] };
        const ids = { testCaseStartedId, testStepId: testStep.id };
        envelopes.push(build.testStepStarted(ids, this.clock), ...evidenceOf(outcome.step, ids, this.clock));
        this.clock += outcome.step.duration;
        envelopes.push(build.testStepFinished(ids, resultOf(outcome), this.clock));
      }
      envelopes.push(build.testCaseFinished(testCaseStartedId, willBeRetried, this.clock));
    });
    return envelopes;
  }

  private testStep({ key, pickleStep, firstRun }: CaseStep): Messages.TestStep {
    const id = this.newId();
    if (!pickleStep) {
      return {
        id,
        hookId: this.hookId(firstRun, key.startsWith('before') ? 'BEFORE_TEST_CASE' : 'AFTER_TEST_CASE'),
      };
    }
    const stepDefinitionIds = firstRun.definition === undefined ? [] : [definitionId(firstRun.definition)];
    const stepMatchArgumentsLists = stepDefinitionIds.map(() => ({ stepMatchArguments: [] }));
    return { id, pickleStepId: pickleStep.id, stepDefinitionIds, stepMatchArgumentsLists };
  }

  private hookId(step: StepRecord, type: `${Messages.HookType}`): string {
    const key = JSON.stringify([type, step.text, step.place]);
    const hook = this.hooks.get(key) ?? {
      id: this.newId(),
      type: type as Messages.HookType,
      name: stepText(step),
      sourceReference: referenceTo(step.place),
    };
    this.hooks.set(key, hook);
    return hook.id;
  }
}

function definitionId(index: number): string {
  return `definition-${index}`;
}

function stepDefinitions({ definitions }: RunRecord): Messages.Envelope[] {
  return definitions.map(({ name, isRegExp, place }, index) => {
    const type = (
      isRegExp ? 'REGULAR_EXPRESSION' : 'CUCUMBER_EXPRESSION'
    ) as Messages.StepDefinitionPatternType;
    const pattern = { source: name, type };
    return { stepDefinition: { id: definitionId(index), pattern, sourceReference: referenceTo(place) } };
  });
}

function metaOf(host: RunRecord['runs'][number]['host']): Messages.Meta {
  return {
    protocolVersion: PROTOCOL_VERSION,
    implementation: { name: 'fredastaire', version: host.fredastaire },
    runtime: { name: 'Node.js', version: host.node },
    os: { name: host.os },
    cpu: { name: host.cpu },
  };
}

function endOf(record: RunRecord): Messages.TestRunFinished {
  const { passed, problems } = verdictOf(record);
  const { start, duration } = spanOf(record);
  const end = { testRunStartedId: RUN_ID, success: passed, timestamp: build.timeOf(start + duration) };
  const notices = isDryRun(record) ? [DRY_RUN_NOTICE] : [];
  const message = [...notices, ...problems].join('\n');
  if (problems.length === 0) return message ? { ...end, message } : end;
  return { ...end, message, exception: { type: 'Error', message } };
}
