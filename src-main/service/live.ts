// The running campaign as the screens see it. It keeps a bounded window, so a run of any length costs the same.
import { Concerns } from '../../shared/concerns.ts';
import type { Ending, JournalRecord, Section } from '../../shared/journal.ts';
import { Pace } from '../../shared/pace.ts';
import { LIVE_SAMPLES, type LiveSample, type LiveView, type LoggedEvent } from '../../shared/views.ts';
import type { Prepared } from '../campaign/launch.ts';
import type { Run } from '../campaign/run.ts';

const EVENTS = 50;
/** Of a resumed campaign, this many records are shown again. */
const RECALLED = 600;

export class Live {
  readonly run: Run;
  /** Resolves when the bench, the planner and the folder have all been let go. */
  readonly done: Promise<Ending>;
  ending?: Ending;
  private speed = 0;
  private readonly samples: LiveSample[] = [];
  private readonly events: LoggedEvent[] = [];
  private section?: Section;
  private taken = 0;
  private readonly concerns: Concerns;
  private readonly pace: Pace;
  private readonly parts: Pick<Prepared, 'campaign' | 'bench' | 'preflight'>;

  constructor(
    readonly id: string,
    prepared: Prepared,
    onChange: () => void,
  ) {
    const { campaign, bench, preflight } = prepared;
    this.parts = { campaign, bench, preflight };
    this.concerns = new Concerns(campaign);
    this.pace = new Pace(campaign);
    for (const record of prepared.records.slice(-RECALLED)) this.take(record);
    const { run, done } = prepared.start({
      onRecord: (record) => {
        this.take(record);
        onChange();
      },
      onHalt: onChange,
      onProgress: onChange,
    });
    this.run = run;
    this.done = done.then((ending) => {
      this.ending = ending;
      onChange();
      return ending;
    });
  }

  get realTime(): boolean {
    return this.parts.preflight.clock === 'real';
  }

  setSpeed(speed: number): void {
    this.speed = speed;
    this.run.setSpeed(speed || Infinity);
    this.pace.reset();
  }

  view(): LiveView {
    const { id, run, section, samples, events, speed, ending } = this;
    const { campaign, bench, preflight } = this.parts;
    const figures = { ...run.figures, ending };
    const running = !ending && run.state !== 'ending';
    const ahead = running ? this.ahead() : [];
    if (run.state !== 'running') this.pace.reset();
    return {
      id,
      campaign,
      clock: preflight.clock,
      watchdog: preflight.watchdog,
      state: ending ? 'ended' : run.state,
      halted: run.fault?.message,
      finishing: run.progress,
      speed,
      figures,
      health: bench.health,
      section: running
        ? section && { kind: section.kind, risk: section.plan?.risk, alpha: section.plan?.alpha }
        : undefined,
      samples,
      ahead: ahead.map((sample, k) => ({
        ...sample,
        t: figures.seconds + ((k + 1) * campaign.samplePeriodMs) / 1000,
      })),
      events,
      concerns: this.concerns.list(figures),
      secondsLeft: this.pace.secondsLeft(figures, performance.now()),
    };
  }

  private ahead() {
    const rest = this.section?.inputs
      .slice(this.taken)
      .map((demand, k) => ({ demand, ...this.prediction(this.taken + k) }));
    const { move = [], plan } = this.run.upcoming ?? {};
    return [...(rest ?? []), ...move.map((demand, k) => ({ demand, mean: plan?.mean[k], sd: plan?.sd[k] }))];
  }

  private prediction(k: number) {
    return { mean: this.section?.plan?.mean[k], sd: this.section?.plan?.sd[k] };
  }

  private take(record: JournalRecord): void {
    this.concerns.take(record);
    if (record.type === 'section') [this.section, this.taken] = [record, 0];
    else if (record.type === 'result') this.taken = this.section?.inputs.length ?? 0;
    else if (record.type === 'start') this.section = undefined;
    else if (record.type === 'sample') this.samples.push({ ...record, ...this.prediction(this.taken++) });
    else if (record.type === 'event') this.events.push(record);
    if (this.samples.length > LIVE_SAMPLES) this.samples.shift();
    if (this.events.length > EVENTS) this.events.shift();
  }
}
