import { showData } from '../../steps/failures/data';
import { locateDefinition } from '../../steps/failures/source';
import { isSkip } from '../../steps/failures/thrown';
import { now } from '../../steps/platform';
import type { Definition } from '../../steps/registry/store';
import { isMarked } from '../../steps/running/data';
import type { Frame } from '../../steps/running/frame';
import { originOf } from '../../steps/running/within';
import type { StepUse } from '../../steps/use';
import { placeOf } from '../plan/places';
import type { Call, Purpose } from '../run/call';
import { partOfCall, type Part } from '../run/parts';
import type { ErrorReader } from './errors';
import { OutputKeeper } from './output';
import type { Places } from './places';
import { plainText } from './text';
import type { AttachmentRecord, DefinitionRecord, Place, StepRecord, StepStatus } from './types';
import { isFailure } from './verdict';

/** What is recorded of one call of a hook or test. */
export interface CallLog {
  call: Call;
  /** The steps of its suite or attempt. */
  list: StepRecord[];
  /** Those that it has added there: one for a function of the user's, or else the steps that it is made of. */
  added: StepRecord[];
  running: boolean;
  /** Those that have begun under it, at any depth. */
  steps: Map<Frame, StepLog>;
}

interface StepLog {
  step: StepRecord;
  start: number;
  running: boolean;
}

const HOOKS: Record<Purpose, [StepRecord['kind'], string]> = {
  beforeAll: ['before', 'before'],
  beforeEach: ['before', 'beforeEach'],
  beforeScenario: ['before', 'beforeScenario'],
  test: ['body', 'The test itself'],
  afterEach: ['after', 'afterEach'],
  afterAll: ['after', 'after'],
  cleanup: ['after', 'cleanup'],
  'failure handler': ['after', 'onFailure'],
};

/** Records calls, and the steps inside them. */
export class CallRecorder {
  private readonly described: DefinitionRecord[] = [];
  private readonly parts = new WeakMap<Part, StepRecord>();
  private readonly indexes = new Map<Definition, number>();
  private readonly defined: Definition[] = [];
  private readonly output = new OutputKeeper();

  constructor(
    private readonly places: Places,
    private readonly errors: ErrorReader,
  ) {}

  startCall(call: Call, list: StepRecord[]): CallLog {
    const log: CallLog = { call, list, added: [], running: true, steps: new Map() };
    call.root.log = log;
    const isSteps = call.root.runsOnlySteps && /^(beforeAll|beforeEach|test)$/.test(call.purpose);
    const part = partOfCall(call);
    if (part) this.openPart(part, log);
    else if (!isSteps) this.open(call, this.functionStep(call), log, undefined);
    this.output.start(log.added);
    return log;
  }

  /** What still runs has timed out, or was left behind. Its own end, if that comes, changes nothing. */
  endCall(log: CallLog, status: StepStatus, error: unknown): void {
    this.output.stop();
    for (const [frame, { step, start, running }] of log.running ? log.steps : []) {
      if (!running) continue;
      step.duration = since(start);
      step.status = status;
      step.data ??= dataOf(frame.data);
    }
    log.running = false;
    const part = partOfCall(log.call);
    if (part) return this.endPart(part, log, error);
    const last = log.added.at(-1);
    if (status !== 'failed' || !last) return;
    // A step that blocks has passed by the time that its timeout is found.
    if (!log.added.some((step) => step.status === 'failed')) last.status = 'failed';
    // An attempt has one list of errors, so of two hooks that fail each needs its own.
    if (last.kind === 'after') last.error = this.errors.read(error, this.codeOf(last));
  }

  startStep(frame: Frame): void {
    const log = logOf(frame);
    if (!log?.running || !frame.use || frame.use === partOfCall(log.call)?.use) return;
    const step = frame.target ? targetStep(frame.target.value) : this.stepOf(frame.use, 'passed');
    if (frame.definition && !frame.target) step.definition = this.indexOf(frame.definition);
    this.open(frame, step, log, nearest(frame.parent)?.step);
  }

  endStep(frame: Frame): void {
    const log = logOf(frame);
    const own = log?.steps.get(frame);
    if (!log?.running || !own?.running) return;
    own.running = false;
    const { step } = own;
    const { error } = frame;
    step.duration = since(own.start);
    step.data ??= dataOf(frame.data);
    if (frame.use?.isFixture) this.endFixture(frame, frame.use, step);
    if (!error) return;
    step.status = isSkip(error) ? 'skipped' : 'failed';
    if (step.status === 'failed' && nearest(originOf(error)) === own) {
      step.error = this.errors.read(error, this.codeOf(step));
    }
  }

  attach(attachment: AttachmentRecord, frame: Frame): void {
    const step = nearest(frame)?.step ?? logOf(frame)?.added.at(-1);
    if (!step) return;
    step.attachments ??= [];
    step.attachments.push(attachment);
  }

  /** Its data is taken now, since the step may change it. What `lazy` computes is known only later. */
  stepOf({ keyword, text, data, site }: StepUse, status: StepStatus): StepRecord {
    return {
      kind: 'step',
      keyword: keyword || undefined,
      text: plainText(text),
      status,
      duration: 0,
      place: this.places.ofSite(site),
      data: isMarked(data) ? undefined : dataOf(data),
    };
  }

  /** @param index as a step's record has it */
  definitionAt(index: number): DefinitionRecord {
    const definition = this.defined[index] as Definition;
    this.described[index] ??= {
      name: plainText(definition.name),
      isRegExp: typeof definition.matcher === 'object',
      place: this.places.of(locateDefinition(definition)),
    };
    return this.described[index];
  }

  /** Where the code of the step that failed is written: its definition, or else the step itself. */
  culpritPlace(steps: StepRecord[]): Place | undefined {
    const failed = steps.find(({ status }) => isFailure(status));
    return failed && (this.culpritPlace(failed.steps ?? []) ?? this.codeOf(failed));
  }

  /** The record of a part, whose status a later hook may have changed. */
  settle(part: Part): StepRecord | undefined {
    const step = this.parts.get(part);
    const wasCutShort = step?.status === 'failed' && !part.error;
    if (step && !wasCutShort) step.status = part.status;
    return step;
  }

  /** A fixture of the whole run is made in the main process. It is shown once, in the test that has asked first. */
  private endFixture(frame: Frame, { isShownElsewhere, inner }: StepUse, step: StepRecord): void {
    const parent = nearest(frame.parent)?.step;
    if (isShownElsewhere && !frame.error && parent) {
      parent.steps = parent.steps?.filter((each) => each !== step);
    }
    for (const { name, place, duration } of inner ?? []) {
      const made = { keyword: step.keyword, text: plainText(name), place: this.places.of(place), duration };
      (step.steps ??= []).push({ kind: 'step', status: 'passed', ...made });
    }
  }

  /** All the calls of a part are one step. */
  private openPart(part: Part, log: CallLog): void {
    let step = this.parts.get(part);
    if (!step) {
      const { kind, use, title, site, definitions } = part;
      step = use
        ? this.stepOf(use, 'passed')
        : { kind, text: plainText(title), status: 'passed', duration: 0, place: this.places.ofSite(site) };
      const [definition, rival] = definitions;
      if (definition && !rival) step.definition = this.indexOf(definition);
      this.parts.set(part, step);
      log.list.push(step);
    }
    log.added.push(step);
    // `endPart` ends it.
    log.steps.set(log.call, { step, start: now(), running: false });
  }

  private endPart(part: Part, { call, steps }: CallLog, error: unknown): void {
    const own = steps.get(call);
    if (!own) return;
    const { step } = own;
    step.duration += since(own.start);
    // A call that the end of the process has cut short has told its part nothing.
    step.status = error && !part.error ? 'failed' : part.status;
    if (error && !step.steps?.some((inner) => inner.error)) {
      step.error ??= this.errors.read(error, this.codeOf(step));
    }
  }

  private open(frame: Frame, step: StepRecord, log: CallLog, parent: StepRecord | undefined): void {
    if (parent) {
      parent.steps ??= [];
      parent.steps.push(step);
    } else {
      log.list.push(step);
      log.added.push(step);
    }
    log.steps.set(frame, { step, start: now(), running: true });
  }

  private functionStep({ purpose, runnable }: Call): StepRecord {
    const [kind, word] = HOOKS[purpose];
    if (purpose === 'test') return { kind, text: word, status: 'passed', duration: 0 };
    const place = this.places.of(placeOf(runnable));
    // Mocha adds the name of the current test to a hook's title.
    const title = (runnable as { originalTitle?: string }).originalTitle ?? runnable.title;
    const name = /^(before|after)(All|Each)$/.test(purpose) && /^"[^"]*" hook: (.*)/s.exec(title)?.[1];
    return { kind, text: name ? `${word}: ${plainText(name)}` : word, status: 'passed', duration: 0, place };
  }

  private codeOf({ definition = -1, place }: StepRecord): Place | undefined {
    const defined = this.defined[definition];
    return (defined && this.places.of(locateDefinition(defined))) ?? place;
  }

  private indexOf(definition: Definition): number {
    const index = this.indexes.get(definition) ?? this.defined.push(definition) - 1;
    this.indexes.set(definition, index);
    return index;
  }
}

function logOf({ root }: Frame): CallLog | undefined {
  return root.log as CallLog | undefined;
}

function nearest(from: Frame | undefined): StepLog | undefined {
  for (let frame = from; frame; frame = frame.parent) {
    const own = logOf(frame)?.steps.get(frame);
    if (own) return own;
  }
  return undefined;
}

/** To a hundredth of a millisecond. More digits would only make a report larger. */
export function since(start: number): number {
  return Math.round((now() - start) * 100) / 100;
}

function targetStep(target: unknown): StepRecord {
  return { kind: 'step', text: 'for the target', status: 'passed', duration: 0, data: dataOf(target) };
}

function dataOf(data: unknown): string | undefined {
  return data === undefined ? undefined : plainText(showData(data));
}
