// The envelopes of Cucumber Messages that tell of a run. The report file and the formatters of cucumber-js both get
// theirs from here. Fields are in the order that cucumber-js gives them, and times are milliseconds since 1970.
import type * as Messages from '@cucumber/messages' with { 'resolution-mode': 'import' };

/** Names one step of one attempt at a test case. */
export interface StepIds {
  testCaseStartedId: string;
  testStepId: string;
}

/** What an attachment belongs to: a step, or a hook of the run. */
export type AttachmentOwner = StepIds | { testRunHookStartedId: string };

interface Content {
  name: string | undefined;
  type: string;
  body: string;
  isBase64: boolean;
}

/** A timestamp or a duration. */
export function timeOf(milliseconds: number): Messages.Duration {
  return { seconds: Math.floor(milliseconds / 1000), nanos: Math.floor((milliseconds % 1000) * 1e6) };
}

export function testCase(
  ids: Required<Pick<Messages.TestCase, 'testRunStartedId' | 'pickleId' | 'id'>>,
  testSteps: Messages.TestStep[],
): Messages.Envelope {
  return { testCase: { ...ids, testSteps } };
}

export function testRunHookStarted(
  ids: Omit<Messages.TestRunHookStarted, 'timestamp'>,
  time: number,
): Messages.Envelope {
  return { testRunHookStarted: { ...ids, timestamp: timeOf(time) } };
}

export function testRunHookFinished(
  testRunHookStartedId: string,
  result: Messages.TestStepResult,
  time: number,
): Messages.Envelope {
  return { testRunHookFinished: { testRunHookStartedId, result, timestamp: timeOf(time) } };
}

export function testCaseStarted(
  { attempt, testCaseId, id, workerId }: Omit<Messages.TestCaseStarted, 'timestamp'>,
  time: number,
): Messages.Envelope {
  const started = { attempt, testCaseId, id, timestamp: timeOf(time) };
  return { testCaseStarted: workerId === undefined ? started : { ...started, workerId } };
}

export function testStepStarted(ids: StepIds, time: number): Messages.Envelope {
  return { testStepStarted: { ...ids, timestamp: timeOf(time) } };
}

export function testStepFinished(
  ids: StepIds,
  testStepResult: Messages.TestStepResult,
  time: number,
): Messages.Envelope {
  return { testStepFinished: { ...ids, testStepResult, timestamp: timeOf(time) } };
}

export function testCaseFinished(
  testCaseStartedId: string,
  willBeRetried: boolean,
  time: number,
): Messages.Envelope {
  return { testCaseFinished: { testCaseStartedId, timestamp: timeOf(time), willBeRetried } };
}

/** @param time undefined for a version of cucumber-js whose attachments have no timestamp */
export function attachment(
  owner: AttachmentOwner,
  { name, type, body, isBase64 }: Content,
  time: number | undefined,
): Messages.Envelope {
  const contentEncoding = (isBase64 ? 'BASE64' : 'IDENTITY') as Messages.AttachmentContentEncoding;
  const timestamp = time === undefined ? undefined : timeOf(time);
  return { attachment: { body, contentEncoding, mediaType: type, fileName: name, ...owner, timestamp } };
}

export function externalAttachment(
  owner: AttachmentOwner,
  mediaType: string,
  url: string,
  time: number,
): Messages.Envelope {
  return { externalAttachment: { ...owner, timestamp: timeOf(time), mediaType, url } };
}
