import { pathToFileURL } from 'node:url';
import type * as Messages from '@cucumber/messages';
import { attachment, externalAttachment, timeOf, type AttachmentOwner } from '../../gherkin/messages';
import type { Place, StepRecord } from '../../record/types';
import { isFailure } from '../../record/verdict';
import { attachmentsIn } from '../../record/walk';
import { errorText, stepLines } from '../words';
import type { Outcome } from './outcomes';

export function referenceTo(place: Place | undefined): Messages.SourceReference {
  if (!place) return {};
  return { uri: place.file, location: place.line > 0 ? { line: place.line } : undefined };
}

export function resultOf({ step, errors }: Outcome): Messages.TestStepResult {
  const status = step.status.toUpperCase() as Messages.TestStepResultStatus;
  const result = { status, duration: timeOf(step.duration) };
  const [first] = errors;
  if (!first) return result;
  const message = errors.map(errorText).join('\n\n');
  if (!isFailure(step.status)) return { ...result, message: `Not counted as a failure:\n${message}` };
  // Cucumber's page shows the stack trace in place of the message, so it holds everything.
  return { ...result, message, exception: { type: first.name, message: first.message, stackTrace: message } };
}

/** A step's attachments with those of the steps inside it. Messages have no nested steps, so they become a log. */
export function evidenceOf(step: StepRecord, owner: AttachmentOwner, time: number): Messages.Envelope[] {
  const attachments = attachmentsIn([step]);
  if (step.steps?.length) {
    const body = stepLines(step.steps).join('\n');
    attachments.unshift({ type: 'text/x.cucumber.log+plain', size: body.length, body, encoding: 'utf8' });
  }
  return attachments.map(({ name, type, body, encoding, path = '' }) => {
    if (body === undefined) return externalAttachment(owner, type, pathToFileURL(path).href, time);
    return attachment(owner, { name, type, body, isBase64: encoding !== 'utf8' }, time);
  });
}
