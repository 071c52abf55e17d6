import type { JSX } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { ErrorRecord, StepRecord } from '../../record/types';
import { isFailure } from '../../record/verdict';
import { attachmentsIn } from '../../record/walk';
import { placeText } from '../words';
import { AttachmentList } from './attachment-list';
import { earlierTries } from './comparisons';
import { Definitions, Expanded, Mark, Output, Time, Where } from './parts';
import { Failure } from './failure';

/** An attempt's errors, and the step to show them under. */
interface Blame {
  culprit: StepRecord | undefined;
  errors: ErrorRecord[];
}

interface Props {
  steps: StepRecord[];
  label?: string;
  blame?: Blame;
  /** Leaves out the steps' own rows, and shows what is inside them. */
  headless?: boolean;
  /** Steps that stay closed until they are clicked. */
  closed?: Set<StepRecord>;
}

/** How many steps of a list are shown at first, beside the last that failed, and how many a click adds. */
const FIRST_STEPS = 20;
const MORE_STEPS = 200;

/** A cleanup that takes longer than this, in milliseconds, is worth a row. */
const SLOW_CLEANUP = 1000;

/** A cleanup that passed quickly, and ran, printed and attached nothing. */
export function isQuietCleanup(step: StepRecord): boolean {
  const isCleanup = step.kind === 'after' && step.text === 'cleanup' && step.status === 'passed';
  return isCleanup && step.duration < SLOW_CLEANUP && !step.steps && !step.attachments && !step.output;
}

export function Steps({ steps: all, label, blame, headless, closed }: Props): JSX.Element | null {
  const [limit, setLimit] = useState(FIRST_STEPS);
  const showsAll = useContext(Expanded);
  const steps = showsAll ? all : all.filter((step) => !isQuietCleanup(step));
  if (steps.length === 0) return null;
  if (headless) {
    return (
      <>
        {steps.map((step) => (
          <Inside step={step} blame={blame} />
        ))}
      </>
    );
  }
  const item = (step: StepRecord): JSX.Element => (
    <Step key={step} step={step} blame={blame} startsClosed={closed?.has(step)} />
  );
  const rest = steps.slice(limit);
  const failures = rest.filter(({ status }) => isFailure(status));
  const kept = failures.filter((_, at) => at === 0 || at === failures.length - 1);
  return (
    <ol class="steps" aria-label={label}>
      {steps.slice(0, limit).map(item)}
      {rest.length > kept.length && (
        <li>
          <button class="more" onClick={() => setLimit(limit + MORE_STEPS)}>
            {rest.length - kept.length} more steps
          </button>
        </li>
      )}
      {kept.map(item)}
    </ol>
  );
}

function useDefinedAt(step: StepRecord): string | undefined {
  const place = useContext(Definitions)[step.definition ?? -1]?.place;
  return place && `Defined at ${placeText(place)}`;
}

function Step(props: { step: StepRecord; blame: Blame | undefined; startsClosed?: boolean }): JSX.Element {
  const { step, blame, startsClosed } = props;
  const definedAt = useDefinedAt(step);
  const attached = attachmentsIn([step]).length;
  const isShort = step.data !== undefined && isInline(step.data);
  const expanded = useContext(Expanded);
  // An attempt shows the output of all its steps together. A suite's step belongs to no attempt, so it shows its own
  // output.
  const output = blame ? undefined : step.output;
  const isBlamed = blame?.culprit === step;
  const hasInside =
    isBlamed || step.steps || step.attachments || step.error || output || (step.data && !isShort);
  const isWanted = expanded === true || (blame !== undefined && startsOpen(step, blame));
  const [isOpen, setOpen] = useState(Boolean(hasInside) && isWanted && !startsClosed);
  const text = (
    <>
      <Mark status={step.status} />
      <span>
        {step.keyword && <b>{step.keyword}</b>}
        {step.text}
        {isShort && <code>{step.data}</code>}
        {isFailure(step.status) && step.status !== 'failed' && (
          <span class="badge failed">{step.status}</span>
        )}
        {!isOpen && attached > 0 && <span class="badge">{attached} attached</span>}
        {!isOpen && output && <span class="badge">output</span>}
      </span>
    </>
  );
  return (
    <li class={`step ${step.kind} ${step.status}`}>
      <div class="row">
        {hasInside || definedAt ? (
          <button
            class={hasInside ? 'text opens' : 'text opens faint'}
            aria-expanded={isOpen}
            onClick={() => setOpen(!isOpen)}
          >
            {text}
          </button>
        ) : (
          <div class="text">{text}</div>
        )}
        <Where place={step.place && { ...step.place, row: undefined }} title={definedAt} />
        <Time duration={step.status === 'skipped' ? undefined : step.duration} />
      </div>
      {isOpen && (
        <div class="inside">
          <Inside step={step} blame={blame} hidesData={isShort} />
          <Output text={output} />
        </div>
      )}
    </li>
  );
}

function startsOpen(step: StepRecord, { errors }: Blame): boolean {
  if (isFailure(step.status)) return true;
  // What a hook attaches after a failure, such as a screenshot, is about that failure.
  if (attachmentsIn([step]).length > 0) return step.kind === 'after' && errors.length > 0;
  return step.data !== undefined && !isInline(step.data);
}

function Inside(props: { step: StepRecord; blame: Blame | undefined; hidesData?: boolean }): JSX.Element {
  const { step, blame, hidesData } = props;
  const definedAt = useDefinedAt(step);
  const own = step.error ? [step.error] : [];
  const errors = blame?.culprit === step && blame.errors.length > 0 ? blame.errors : own;
  return (
    <>
      {step.data && !hidesData && (
        <pre class="box" tabIndex={0}>
          {step.data}
        </pre>
      )}
      <Steps steps={step.steps ?? []} blame={blame} closed={earlierTries(step.steps ?? [])} />
      {errors.map((error) => (
        <Failure error={error} />
      ))}
      {step.attachments && <AttachmentList attachments={step.attachments} />}
      {definedAt && <p class="note defined">{definedAt}</p>}
    </>
  );
}

function isInline(data: string): boolean {
  return data.length <= 60 && !data.includes('\n');
}
