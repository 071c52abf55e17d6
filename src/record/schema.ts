import * as v from 'valibot';
import * as record from './types';

// What a record from a file must look like. Fields that a later release has added pass through.

const text = v.string();
const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const time = v.pipe(v.number(), v.minValue(0), v.maxValue(1e14));
const place = v.looseObject({ file: text, line: count, row: v.optional(count) });

const error: v.GenericSchema<record.ErrorRecord> = v.looseObject({
  name: text,
  message: text,
  trace: v.optional(text),
  diff: v.optional(v.looseObject({ actual: text, expected: text })),
  source: v.optional(v.looseObject({ place, first: count, lines: v.array(text) })),
  causes: v.optional(v.array(v.lazy(() => error))),
});

const attachment = v.looseObject({
  name: v.optional(text),
  type: text,
  size: count,
  path: v.optional(text),
  body: v.optional(text),
  encoding: v.picklist(['utf8', 'base64']),
});

const step: v.GenericSchema<record.StepRecord> = v.looseObject({
  kind: v.picklist(record.STEP_KINDS),
  keyword: v.optional(text),
  text,
  status: v.picklist(record.STEP_STATUSES),
  duration: time,
  place: v.optional(place),
  definition: v.optional(count),
  data: v.optional(text),
  output: v.optional(text),
  error: v.optional(error),
  steps: v.optional(v.array(v.lazy(() => step))),
  attachments: v.optional(v.array(attachment)),
});

const test = v.looseObject({
  id: v.optional(text),
  isLate: v.optional(v.boolean()),
  kind: v.picklist(record.TEST_KINDS),
  title: text,
  file: text,
  place: v.optional(place),
  example: v.optional(text),
  tags: v.array(text),
  status: v.picklist(record.TEST_STATUSES),
  knownFailure: v.optional(v.boolean()),
  declaredSkipped: v.optional(v.boolean()),
  shard: v.optional(count),
  repeats: v.optional(v.looseObject({ count, failed: count })),
  attempts: v.array(
    v.looseObject({
      start: time,
      duration: time,
      steps: v.array(step),
      errors: v.array(error),
      worker: v.optional(count),
    }),
  ),
});

const suite: v.GenericSchema<record.SuiteRecord> = v.looseObject({
  title: text,
  place: v.optional(place),
  isProject: v.optional(v.boolean()),
  before: v.array(step),
  after: v.array(step),
  tests: v.array(test),
  suites: v.array(v.lazy(() => suite)),
});

const ci = v.looseObject({
  server: v.optional(text),
  build: v.optional(text),
  url: v.optional(text),
  commit: v.optional(text),
  branch: v.optional(text),
});

const run = v.looseObject({
  id: text,
  start: time,
  duration: time,
  failed: v.boolean(),
  problems: v.array(text),
  incomplete: v.optional(text),
  shard: v.optional(v.looseObject({ number: count, count })),
  projects: v.optional(v.looseObject({ chosen: v.array(text), all: v.array(text) })),
  fileList: v.optional(text),
  plan: v.optional(v.looseObject({ digest: text, count })),
  hadFailures: v.optional(v.boolean()),
  ambiguousTest: v.optional(text),
  isDryRun: v.optional(v.boolean()),
  isRerun: v.optional(v.boolean()),
  host: v.looseObject({ fredastaire: text, node: text, os: text, cpu: text }),
  ci: v.optional(ci),
});

const document = v.custom<record.FeatureRecord['document']>((value) =>
  v.is(v.object({ comments: v.array(v.unknown()) }), value),
);

const whole: v.GenericSchema<record.RunRecord> = v.looseObject({
  version: v.literal(record.RECORD_VERSION),
  title: text,
  runs: v.pipe(v.array(run), v.minLength(1)),
  merged: v.boolean(),
  hasOtherTests: v.optional(v.boolean()),
  expectedProjects: v.optional(v.array(text)),
  root: suite,
  definitions: v.array(v.looseObject({ name: text, isRegExp: v.boolean(), place: v.optional(place) })),
  features: v.array(v.looseObject({ file: text, source: text, document })),
  warnings: v.array(v.looseObject({ code: text, message: text, file: text, line: count })),
});

export function isRecord(value: unknown): value is record.RunRecord {
  return v.is(whole, value);
}
