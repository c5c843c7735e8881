// One stretch of a campaign on a bench, from ARM to SAFE. Every way out passes through `goSafe`.
import { safePoint, watchdogMs, type Campaign } from '../../shared/settings/campaign.ts';
import { isComplete } from '../../shared/figures/cycle.ts';
import { messageOf } from '../../shared/basics/errors.ts';
import type { Progress } from '../../shared/basics/steps.ts';
import { counted, duration } from '../../shared/wording/format.ts';
import type { Cycle, Ending, JournalRecord } from '../../shared/formats/journal.ts';
import {
  safeStateInWords,
  safeStateLevels,
  STOPPED_FROM_OUTSIDE,
  type SafeOutcome,
  type SafeState,
} from '../../shared/wording/safe-state.ts';
import { inputText } from '../../shared/wording/readings.ts';
import { Tally, type Figures } from '../../shared/figures/tally.ts';
import { BenchError, type Bench } from '../bench/bench.ts';
import { atRest, Meter, recordOf } from '../bench/meter.ts';
import type { PlannerApi, Proposal } from '../planner/planner.ts';
import { RealClock, StepClock } from './clock.ts';
import { Conductor } from './conductor.ts';
import { EMERGENCY, Fault, unlessAborted } from './fault.ts';
import { Gaps } from './gaps.ts';
import { Gate } from './gate.ts';
import { doubtCodes, endingOf, goSafe, putBack, safeRecordOf } from './going-safe.ts';
import type { Journal } from '../journal/journal.ts';
import { Logbook } from './logbook.ts';
import { ManualPilot } from './manual.ts';
import { Pipeline } from './pipeline.ts';
import { PlannerLink } from './planner-link.ts';
import { Policy } from './policy.ts';
import { requireFitAtRest, type Preflight } from './preflight.ts';
import { settle } from './settling.ts';
import { armingWatch } from './supervisor.ts';
import { stampNow } from '../version.ts';

export interface RunParts {
  campaign: Campaign;
  /** What the journal already holds, unless the planner has read it and `tally` has summed it up. */
  records: JournalRecord[];
  tally?: Tally;
  /** Makes the run a verification. */
  cycle?: Cycle;
  /** The engineer's word that the rig is no longer as it was. */
  rigChanged?: boolean;
  journal: Journal;
  bench: Bench;
  preflight: Preflight;
  /** Absent in manual mode. */
  planner?: PlannerApi;
  onRecord?: (record: JournalRecord) => void;
  /** Called as soon as a fault has sent SAFE on its way, which may be seconds before it is confirmed. */
  onHalt?: (fault: Fault) => void;
  /** Of the final model, which is chosen once the bench is safe. */
  onProgress?: (progress: Progress) => void;
}

function asFault(error: unknown, meter: Meter): Fault {
  if (error instanceof Fault) return error;
  if (error instanceof BenchError)
    return new Fault(error.kind, error.message, { reading: error.reading && meter.read(error.reading) });
  return new Fault('internal', `Tiptoe met an error of its own: ${messageOf(error)}`);
}

function pauseInWords({ inputs }: Campaign, restAhead?: number[]): string {
  if (!restAhead) return 'Pausing at the end of this section.';
  const place = inputs.map((input, i) => `${input.name} ${inputText(restAhead[i], input)}`).join(', ');
  return `Pausing at ${place}. The rig cannot stay where it is, so it first goes there by a checked way.`;
}

export class Run {
  private readonly abort = new AbortController();
  private readonly logbook: Logbook;
  private readonly meter: Meter;
  private readonly policy: Policy;
  /** Who says where the inputs go. */
  private readonly pilot: PlannerLink | ManualPilot;
  private readonly pipeline?: Pipeline;
  /** Settling has a clock of its own, since it is no part of the samples' time. */
  private readonly clocks: Record<'settling' | 'samples', RealClock | StepClock>;
  private conductor?: Conductor;
  private wake?: () => void;
  private readonly orders = {
    paused: false,
    stopping: false,
    changed: () => new Promise<void>((resolve) => (this.wake = resolve)),
  };
  private safe?: Promise<SafeOutcome>;
  private atTarget = false;
  /** From arming until the safe sequence is over. */
  armed = false;
  stoppedFromOutside = false;
  private readonly skipping = new AbortController();
  /** While the final model is being chosen. */
  progress?: Progress;

  constructor(private readonly parts: RunParts) {
    const { campaign, records, journal, preflight, planner, onRecord = () => {} } = parts;
    this.meter = new Meter(campaign, preflight.rest);
    const halt = (error: unknown) => this.halt(asFault(error, this.meter));
    const realTime = preflight.clock === 'real';
    this.logbook = new Logbook(
      parts.tally ?? new Tally(campaign, records),
      [...records],
      journal,
      onRecord,
      halt,
    );
    const purpose = !planner ? 'manual' : parts.cycle ? 'verification' : 'learning';
    this.policy = new Policy(campaign, purpose, this.logbook.tally.figures);
    this.pilot = planner
      ? new PlannerLink(campaign, planner, this.logbook, this.policy, realTime, this.abort.signal)
      : new ManualPilot(campaign);
    if (realTime && this.pilot instanceof PlannerLink)
      this.pipeline = new Pipeline(
        campaign,
        this.pilot,
        (error) => this.conductor?.outlasts(error) || halt(error),
      );
    const clockFrom = (seconds: number) =>
      new (realTime ? RealClock : StepClock)(campaign.samplePeriodMs, seconds);
    this.clocks = { settling: clockFrom(0), samples: clockFrom(this.figures.seconds) };
  }

  get figures(): Figures {
    return { ...this.logbook.tally.figures, searchEnds: this.policy.searchEnds };
  }

  get state(): 'running' | 'paused' | 'stopping' | 'ending' {
    if (this.safe) return 'ending';
    return this.orders.stopping ? 'stopping' : this.orders.paused ? 'paused' : 'running';
  }

  get upcoming(): Proposal | undefined {
    return this.pipeline?.upcoming;
  }

  get manual(): ManualPilot | undefined {
    return this.pilot instanceof ManualPilot ? this.pilot : undefined;
  }

  get fault(): Fault | undefined {
    const reason: unknown = this.abort.signal.reason;
    return reason instanceof Fault ? reason : undefined;
  }

  /** Never rejects: how the run ended is the result. */
  async execute(): Promise<Ending> {
    try {
      await this.armAndConduct();
    } catch (error) {
      this.halt(asFault(error, this.meter));
    }
    this.pipeline?.drop();
    const going = this.goSafe();
    // The reason is kept first, since the bench may take long and the process may not last.
    const early = this.fault;
    if (early) this.keep(early);
    const outcome = await going;
    this.armed = false;
    const [{ fault }, { safeState }] = [this, outcome];
    if (fault && !early) this.keep(fault);
    this.logbook.write(safeRecordOf(safeState));
    void this.logbook.flush();
    const code = doubtCodes[safeState];
    if (code) this.logbook.event(safeStateLevels[safeState], code, safeStateInWords(outcome));
    await putBack(this.parts.bench, this.parts.preflight, this.logbook);
    // An alarm must not wait for a model.
    if (!fault && safeState !== 'unconfirmed' && this.pilot instanceof PlannerLink)
      await this.sumUp(this.pilot);
    const ending = this.ending(fault ?? this.logbook.failure, safeState);
    this.logbook.write(ending);
    await this.logbook.flush();
    return this.logbook.failure && !fault ? this.ending(this.logbook.failure, safeState) : ending;
  }

  pause(): void {
    if (this.state !== 'running') return;
    const rest = this.conductor?.restAhead;
    this.order({ paused: true }, 'pause', pauseInWords(this.parts.campaign, rest));
  }

  continue(): void {
    if (this.state === 'paused') this.order({ paused: false }, 'continue', 'Continuing.');
  }

  /** The run ends with the model that it planned with. */
  skipFinalModel(): void {
    this.skipping.abort(new Error('It was cancelled.'));
  }

  stop(): void {
    if (this.progress) this.skipFinalModel();
    if (this.state !== 'running' && this.state !== 'paused') return;
    const seconds = this.policy.stopMs / 1000;
    this.policy.beginStop();
    this.order(
      { stopping: true },
      'stop',
      `Stopping: taking the ${this.manual ? 'straight' : 'planned'} way to the safe point, for ${duration(seconds)} at most.`,
    );
  }

  /** As `stop`, for another terminal or program. It may be repeated, and leaves the final model alone. */
  stopFromOutside(): void {
    if (this.state !== 'running' && this.state !== 'paused') return;
    this.stoppedFromOutside = true;
    this.logbook.event('info', 'outside-stop', STOPPED_FROM_OUTSIDE);
    this.stop();
  }

  /** As `stop`, but the campaign then counts as finished. */
  stopAtTarget(): void {
    if (this.state !== 'running' && this.state !== 'paused') return;
    this.atTarget = true;
    this.stop();
  }

  emergencyStop(reason = 'Emergency stop.'): void {
    this.skipFinalModel();
    if (!this.progress) this.halt(new Fault(EMERGENCY, reason));
  }

  /** A multiple of real time, for simulations. A real clock has no such setting. */
  setSpeed(speed: number): void {
    for (const clock of Object.values(this.clocks)) if (clock instanceof StepClock) clock.speed = speed;
  }

  private async armAndConduct(): Promise<void> {
    const { campaign, bench, preflight, cycle } = this.parts;
    const { clocks, meter, logbook, pilot, pipeline, orders, policy } = this;
    const { signal } = this.abort;
    logbook.write({
      type: 'start',
      ...stampNow(),
      clock: preflight.clock,
      watchdog: preflight.watchdog,
      ...recordOf(preflight.rest),
      settings: campaign,
      ...(pilot instanceof ManualPilot && { manual: true }),
      ...(cycle && { cycle }),
      ...(this.parts.rigChanged && { rigChanged: true }),
      ...(preflight.found && { found: preflight.found }),
    });
    for (const warning of preflight.warnings) logbook.event('warning', 'preflight', warning);
    await logbook.flush();
    const prepared = Promise.resolve(pilot instanceof ManualPilot || pilot.prepare()).then(() => true);
    while (!orders.stopping && !(await Promise.race([prepared, orders.changed()])));
    // Learning a long journal may have taken minutes.
    if (pipeline && !orders.stopping) requireFitAtRest(campaign, atRest(campaign, await bench.get()));
    signal.throwIfAborted();
    if (orders.stopping) return void prepared.catch(() => {});
    this.armed = true;
    await bench.arm(watchdogMs(campaign), safePoint(campaign), armingWatch(campaign));
    const [gate, realTime] = [new Gate(campaign, bench), preflight.clock === 'real'];
    const gaps = new Gaps(campaign, (code, message) => logbook.event('warning', code, message));
    const sampling = { campaign, bench, meter, gaps, gate, policy, orders, logbook, signal, realTime };
    const rest = await settle({ ...sampling, rest: preflight.rest, clock: clocks.settling });
    const settled = { ...sampling, rest, clock: clocks.samples };
    if (pilot instanceof ManualPilot) await pilot.conduct(settled);
    else await (this.conductor = new Conductor({ ...settled, planner: pilot, pipeline })).conduct();
  }

  private keep({ code, message, evidence: { doubted, reading } }: Fault): void {
    const samples = Math.max(doubted ?? 0, this.figures.question?.samples ?? 0);
    if (samples > 0) this.logbook.write({ type: 'doubt', samples });
    this.logbook.event('alarm', code, message, reading);
  }

  /** The run has ended before the rig could be asked. */
  private leaveUnanswered(): void {
    const { output, samples = 0 } = this.figures.question ?? {};
    if (samples > 0) this.logbook.write({ type: 'doubt', samples });
    if (output === undefined) return;
    const { name } = this.parts.campaign.outputs[output];
    this.logbook.event(
      'warning',
      'unanswered',
      `The run ended with ${name} suspect, so the model leaves out its last ${counted(samples, 'sample')}. Check that sensor; resuming tests it first.`,
    );
  }

  /** Chooses the final model, or judges it by the verification's cycle. */
  private async sumUp(planner: PlannerLink): Promise<void> {
    const [{ signal }, { cycle }] = [this.skipping, this.parts];
    const report = (progress: Progress) => {
      if (signal.aborted) return;
      this.progress = progress;
      this.parts.onProgress?.(progress);
    };
    try {
      report({ share: 0, doing: 'Looking at all samples' });
      signal.throwIfAborted();
      await unlessAborted(planner.conclude(), signal);
      this.leaveUnanswered();
      await this.logbook.flush();
      signal.throwIfAborted();
      await planner.finish(report, signal);
    } catch (error) {
      const [code, loss] = cycle
        ? ['not-judged', 'The verification has no result.']
        : [
            'final-training',
            'No final model was chosen, so the campaign keeps the one that it planned with.',
          ];
      this.logbook.event(signal.aborted ? 'info' : 'warning', code, `${loss} ${messageOf(error)}`);
    } finally {
      // Notes that are still on their way must not follow the end.
      this.abort.abort();
      this.progress = undefined;
    }
  }

  private order(change: { paused: boolean } | { stopping: true }, code: string, message: string): void {
    Object.assign(this.orders, change);
    this.logbook.event('info', code, message);
    this.wake?.();
  }

  /** SAFE first, before anything is written or awaited. The first fault is the one that counts. */
  private halt(fault: Fault): void {
    void this.goSafe();
    if (this.fault) return;
    this.abort.abort(fault);
    this.parts.onHalt?.(fault);
  }

  private goSafe(): Promise<SafeOutcome> {
    return (this.safe ??= goSafe(this.parts.bench));
  }

  private ending(fault: Fault | undefined, safeState: SafeState): Ending {
    const { initialSections, sections } = this.parts.campaign;
    const end = (outcome: Ending['outcome'], reason: string) => endingOf(outcome, reason, safeState);
    if (fault) return end(fault.code === EMERGENCY ? 'emergency' : 'failed', fault.message);
    if (safeState === 'unconfirmed') return end('failed', 'The bench did not confirm its safe state.');
    const outside = this.stoppedFromOutside ? STOPPED_FROM_OUTSIDE : undefined;
    if (this.manual) return end('finished', outside ?? 'Manual mode was ended by the operator.');
    const { verifying } = this.figures;
    if (verifying && isComplete(verifying)) return end('finished', 'The verification cycle is done.');
    if (verifying && !this.orders.stopping)
      return end(
        'stopped',
        'The verification was given up: limits were crossed where the model saw no risk.',
      );
    if (this.atTarget) return end('finished', 'The estimated error has reached its target.');
    if (!verifying && this.figures.initial >= initialSections && this.figures.explored >= sections)
      return end('finished', 'All sections are done.');
    if (!this.orders.stopping) return end('stopped', 'The risk budget is used up.');
    return end('stopped', outside ?? 'Stopped by the operator.');
  }
}
