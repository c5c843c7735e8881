// The running campaign as the screens see it. It keeps a bounded window, so a run of any length costs the same.
import { widened, type Visited } from '../../shared/api/commissioning.ts';
import { Concerns } from '../../shared/figures/concerns.ts';
import {
  type Ending,
  type JournalRecord,
  type RecordOf,
  type Section,
  type Plan,
} from '../../shared/formats/journal.ts';
import { MonitorOrder } from '../../shared/formats/monitors.ts';
import { onlyVerifies } from '../../shared/figures/verifications.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { Pace } from '../../shared/figures/pace.ts';
import { safeStateOf, type SafeState } from '../../shared/wording/safe-state.ts';
import { LIVE_SAMPLES, type LiveSample, type LiveView, type LoggedEvent } from '../../shared/api/views.ts';
import type { BenchProcess } from '../campaign/process/bench-process.ts';
import type { Analyst } from './analysis/client.ts';
import { requireTargets, stopAtTarget } from './target-watch.ts';

const EVENTS = 50;
/** Every view holds every monitor's window, and all of its digits would double the text. */
const MONITOR_DIGITS = 10;

const predicted = ({ inputs, mean, sd }: NonNullable<Plan['wayOut']>) =>
  inputs.map((demand, k) => ({ demand, mean: mean[k], sd: sd[k] }));

export class Live {
  /** Resolves when the bench, the planner and the folder have all been let go. */
  done?: Promise<Ending>;
  ending?: Ending;
  /** As of the ending, or of a later attempt. */
  safeState?: SafeState;
  /** The folder's settings, if they were changed after the run. */
  corrected?: Campaign;
  private speed = 0;
  /** Present while the run is to stop at its targets. */
  private watching?: AbortController;
  private readonly samples: LiveSample[] = [];
  private readonly events: LoggedEvent[] = [];
  private latest?: LiveSample;
  private section?: Section;
  private taken = 0;
  private settling?: RecordOf<'settling'>;
  private visited: Visited[] = [];
  private readonly concerns: Concerns;
  private readonly pace: Pace;
  private readonly monitorOrder: MonitorOrder;

  constructor(
    readonly id: string,
    readonly process: BenchProcess,
  ) {
    const { campaign, records } = process.checked;
    this.concerns = new Concerns(campaign);
    this.pace = new Pace(campaign);
    this.monitorOrder = new MonitorOrder(campaign.monitors);
    for (const record of records) this.take(record);
  }

  get realTime(): boolean {
    return this.process.checked.preflight.clock === 'real';
  }

  async start(onChange: () => void): Promise<void> {
    const { done } = await this.process.start((records) => {
      for (const record of records) this.take(record);
      onChange();
    });
    this.done = done.then((ending) => {
      [this.ending, this.safeState] = [ending, safeStateOf(ending)];
      this.watching?.abort();
      onChange();
      return ending;
    });
  }

  setSpeed(speed: number): Promise<void> {
    this.speed = speed;
    this.pace.reset();
    return this.process.order({ name: 'setSpeed', speed: speed || Infinity });
  }

  stopAtTarget(wanted: boolean, analyst: Analyst): void {
    if (wanted) requireTargets(this.process.checked.campaign);
    this.watching?.abort();
    const learning = !this.ending && !this.process.status.figures.verifying;
    this.watching = wanted && learning ? new AbortController() : undefined;
    if (this.watching) void stopAtTarget(this.id, this.process, analyst, this.watching.signal);
  }

  forgetVisited(): void {
    this.visited = widened([], this.samples.at(-1)?.demand ?? []);
  }

  view(): LiveView {
    const { id, section, samples, events, speed, ending } = this;
    const { campaign, preflight } = this.process.checked;
    const run = this.process.status;
    const safeState = this.safeState ?? run.figures.safeState;
    const alarm = run.figures.alarm ?? (ending && events.findLast(({ code }) => code === run.fault?.code));
    const learningEnded = onlyVerifies(run.figures) ? run.figures.learningEnded : ending;
    const figures = { ...run.figures, ending, learningEnded, safeState, alarm };
    const running = !ending && run.state !== 'ending';
    const ahead = running && !run.target ? this.ahead() : [];
    const timedFrom = <T>(first: number, coming: T[]) =>
      coming.map((sample, k) => ({
        ...sample,
        t: figures.seconds + ((first + k) * campaign.samplePeriodMs) / 1000,
      }));
    if (run.state !== 'running') this.pace.reset();
    return {
      id,
      campaign: this.corrected ?? campaign,
      clock: preflight.clock,
      watchdog: preflight.watchdog,
      state: ending ? 'ended' : run.state,
      halted: run.fault?.message,
      stoppedFromOutside: run.stoppedFromOutside,
      finishing: run.progress,
      settling: running && this.settling?.leftMs ? this.settling : undefined,
      manual: run.target && { target: run.target, visited: this.visited },
      speed,
      stopsAtTarget: this.watching !== undefined,
      figures,
      health: run.health,
      section: running
        ? section && { kind: section.kind, risk: section.plan?.risk, alpha: section.plan?.alpha }
        : undefined,
      latest: this.latest,
      samples,
      ahead: timedFrom(1, ahead),
      wayOut: running && section ? timedFrom(section.inputs.length - this.taken, this.wayOut()) : [],
      events,
      concerns: this.concerns.list(figures),
      secondsLeft: this.pace.secondsLeft(figures, performance.now()),
    };
  }

  private ahead() {
    const rest = this.section?.inputs
      .slice(this.taken)
      .map((demand, k) => ({ demand, ...this.prediction(this.taken + k) }));
    const { upcoming, state } = this.process.status;
    // After a pause or a stop, the next section begins where the way out ends.
    const next = upcoming && (state === 'running' || !this.section?.plan?.wayOut);
    return [...(rest ?? []), ...(next ? predicted({ inputs: upcoming.move, ...upcoming.plan }) : [])];
  }

  private wayOut() {
    const { inputs, plan } = this.section!;
    return plan?.wayOut ? [...predicted({ inputs, ...plan }).slice(-1), ...predicted(plan.wayOut)] : [];
  }

  private prediction(k: number) {
    return { mean: this.section?.plan?.mean[k], sd: this.section?.plan?.sd[k] };
  }

  /** What led to a violation vouches for nothing, so the range begins anew where the retreat ends. */
  private visit(demand: number[]): void {
    const retreating = this.section?.kind === 'retreat';
    this.visited = retreating
      ? widened([], demand)
      : widened(this.visited, demand, this.samples.at(-1)?.demand);
  }

  private take(record: JournalRecord): void {
    this.concerns.take(record);
    this.monitorOrder.take(record);
    if (record.type === 'settling') this.settling = record;
    if (record.type === 'sample') this.visit(record.demand);
    if (record.type === 'section') [this.section, this.taken] = [record, 0];
    else if (record.type === 'result') this.taken = this.section?.inputs.length ?? 0;
    else if (record.type === 'start') this.section = this.latest = this.settling = undefined;
    else if (record.type === 'sample') {
      const monitors = this.monitorOrder
        .valuesIn(record)
        .map((value) => value && Number(value.toPrecision(MONITOR_DIGITS)));
      this.latest = { ...record, monitors, ...this.prediction(this.taken++) };
      this.samples.push(this.latest);
    } else if (record.type === 'event') this.events.push(record);
    if (this.samples.length > LIVE_SAMPLES) this.samples.shift();
    if (this.events.length > EVENTS) this.events.shift();
  }
}
