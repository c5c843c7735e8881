import type { Campaign } from '../../shared/settings/campaign.ts';
import { InputError, messageOf } from '../../shared/basics/errors.ts';
import type { Progress } from '../../shared/basics/steps.ts';
import { figure } from '../../shared/wording/format.ts';
import type { JournalRecord } from '../../shared/formats/journal.ts';
import type { Goal } from '../planner/goals.ts';
import type { PlannerApi, Proposal, Reply } from '../planner/planner.ts';
import { endOf, type Move } from '../planner/sections.ts';
import { Fault, unlessAborted } from './fault.ts';
import type { Logbook } from './logbook.ts';

export interface Position {
  /** Inputs that are or will be applied before the next section, and are not measured yet. */
  committed: Move;
  from: number[];
}

/** The run's side of the planner. It keeps it fed, journals its notes, and makes a `Fault` of any failure. */
export class PlannerLink {
  constructor(
    private readonly campaign: Campaign,
    private readonly planner: PlannerApi,
    private readonly logbook: Logbook,
    private readonly realTime: boolean,
    private readonly signal: AbortSignal,
  ) {}

  prepare(): Promise<void> {
    return this.ask((records) => this.planner.prepare(records));
  }

  async plan(goal: Goal, position: Position, withinMs?: number): Promise<Proposal> {
    return this.vetted(
      await this.ask((records) => this.planner.plan({ ...this.request(position, records), goal, withinMs })),
      position,
    );
  }

  async recheck(proposal: Proposal, position: Position, goal: Goal): Promise<Proposal | undefined> {
    const checked = await this.ask((records) =>
      this.planner.recheck({ ...this.request(position, records), goal, proposal }),
    );
    return checked && this.vetted(checked, position);
  }

  /** The way out from the last sample of `begun`, the first part of the section that starts at `position`. */
  async escape(begun: Move, { committed, from }: Position): Promise<Move> {
    const way = await this.ask((records) =>
      this.planner.escape(this.request({ committed: [...committed, ...begun], from }, records)),
    );
    this.vet(way, endOf(begun));
    return way;
  }

  conclude(): Promise<void> {
    return this.ask((records) => this.planner.conclude(records));
  }

  /** Has no time limit of its own: it shows its progress, and `cancel` gives it up. */
  async finish(report: (progress: Progress) => void, cancel: AbortSignal): Promise<void> {
    const { notes } = await unlessAborted(this.planner.finish(this.logbook.takeUnseen(), report), cancel);
    for (const note of notes) this.logbook.write(note);
  }

  private request(position: Position, records: JournalRecord[]) {
    return { ...position, records, alpha: this.logbook.tally.nextAlpha, realTime: this.realTime };
  }

  private vetted(proposal: Proposal, { from }: Position): Proposal {
    this.vet(proposal.move, from);
    const { risk, mean, sd, information, logDeterminant } = proposal.plan;
    if (![risk, mean, sd, information, logDeterminant].flat(2).every(Number.isFinite))
      throw new Fault('planner', 'The planner failed: its prediction is not a number.');
    return proposal;
  }

  /** Whatever the planner's faults, nothing outside the ranges and the largest steps reaches the bench. */
  private vet(move: Move, from: number[]): void {
    if (move.length === 0) throw new Fault('planner', 'The planner failed: it gave an empty section.');
    move.forEach((row, k) =>
      this.campaign.inputs.forEach(({ name, min, max, maxStep = Infinity }, i) => {
        const step = Math.abs(row[i] - (move[k - 1] ?? from)[i]);
        if (!(row[i] >= min && row[i] <= max && step <= maxStep * (1 + 1e-6)))
          throw new Fault(
            'planner',
            `The planner failed: it asked for ${name} = ${row[i]}, beyond its range or its maxStep.`,
          );
      }),
    );
  }

  private async ask<T>(call: (records: JournalRecord[]) => Promise<Reply<T>>): Promise<T> {
    const { plannerTimeoutMs } = this.campaign;
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<never>((_, reject) => {
      timer = setTimeout(
        () => reject(new Error(`no answer within ${figure(plannerTimeoutMs / 1000)} s`)),
        plannerTimeoutMs,
      );
    });
    try {
      const { notes, result } = await unlessAborted(
        Promise.race([call(this.logbook.takeUnseen()), silence]),
        this.signal,
      );
      for (const note of notes) this.logbook.write(note);
      return result;
    } catch (error) {
      if (error instanceof InputError) throw new Fault('unlearnable', error.message);
      throw error instanceof Fault ? error : new Fault('planner', `The planner failed: ${messageOf(error)}.`);
    } finally {
      clearTimeout(timer);
    }
  }
}
