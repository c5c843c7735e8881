// Planning on a real clock, where nothing may be awaited. The next section is planned while the current one
// runs, and checked again as late as the check's own duration allows. A check holds for one starting sample only.
import type { Goal, Proposal } from '../planner/planner.ts';
import { samePoint, type Move } from '../planner/sections.ts';
import type { PlannerLink, Position } from './planner-link.ts';

/** What the run wants next, as of the sample that has just gone out. */
export interface Need {
  goal: Goal;
  from: number[];
  /** The number of that sample. */
  sample: number;
  /** That sample and the rest of its section; nothing during a hold, which lasts as long as it must. */
  ahead?: Move;
}

export interface Ready extends Proposal {
  /** The way out from each of the move's samples, where it has been prepared. */
  escapes: Move[];
}

export class Pipeline {
  private need?: Need;
  /** Rises whenever the work in hand becomes useless. */
  private epoch = 0;
  private busy = false;
  private proposal?: Proposal;
  private prepared?: { move: Move; escapes: Move[] };
  private checked?: { proposal: Proposal; startsAt: number };
  private checkMs: number[] = [];

  constructor(
    private readonly planner: PlannerLink,
    private readonly periodMs: number,
    private readonly onFault: (fault: unknown) => void,
  ) {}

  /** The section that is planned to come next, checked or not. */
  get upcoming(): Proposal | undefined {
    return this.proposal;
  }

  /** Called at every sample. */
  want(need: Need | undefined): void {
    if (!need || !this.serves(need.goal, need.from)) this.drop();
    this.need = need;
    if (need && this.checked && this.checked.startsAt <= need.sample) this.checked = undefined;
    this.advance();
  }

  /** The section to begin at `sample`, if one has been checked for exactly that. */
  take(goal: Goal, from: number[], sample: number): Ready | undefined {
    if (!this.serves(goal, from) || this.checked?.startsAt !== sample) return undefined;
    const { proposal } = this.checked;
    const fits = this.prepared?.move.every((row, k) => samePoint(row, proposal.move[k]));
    const ready = { ...proposal, escapes: fits ? this.prepared!.escapes : [] };
    this.drop();
    return ready;
  }

  /** A reading that the check could not see was a surprise, so the plan must be checked again. */
  distrust(): void {
    this.checked = undefined;
    if (this.proposal) this.epoch++;
  }

  drop(): void {
    this.epoch++;
    this.need = this.proposal = this.prepared = this.checked = undefined;
  }

  private serves(goal: Goal, from: number[]): boolean {
    return this.need?.goal === goal && samePoint(this.need.from, from);
  }

  /** How many samples before its start a section is checked. */
  private get lead(): number {
    return Math.max(1, Math.ceil((1.3 * Math.max(0, ...this.checkMs)) / this.periodMs));
  }

  private advance(): void {
    const { need, proposal, planner } = this;
    if (this.busy || !need || this.checked) return;
    const position: Position = {
      from: need.from,
      committed: need.ahead ?? new Array<number[]>(this.lead).fill(need.from),
    };
    if (!proposal)
      return this.start(planner.plan(need.goal, position), (planned) => (this.proposal = planned));
    if (position.committed.length <= this.lead)
      return this.check(proposal, position, need.sample + position.committed.length);
    // Escapes are prepared only in time that would otherwise be idle.
    if (!this.prepared && need.goal === 'explore' && position.committed.length > this.lead + 1)
      this.start(
        planner.escapes(proposal.move, position),
        (escapes) => (this.prepared = { move: proposal.move, escapes }),
      );
  }

  private check(proposal: Proposal, position: Position, startsAt: number): void {
    const began = performance.now();
    this.start(this.planner.recheck(proposal, position), (checked) => {
      this.checkMs = [performance.now() - began, ...this.checkMs].slice(0, 3);
      this.proposal = checked;
      if (checked && startsAt > this.need!.sample) this.checked = { proposal: checked, startsAt };
    });
  }

  private start<T>(work: Promise<T>, keep: (result: T) => void): void {
    const { epoch } = this;
    this.busy = true;
    work
      .then((result) => {
        this.busy = false;
        if (epoch === this.epoch) keep(result);
        this.advance();
      })
      .catch(this.onFault);
  }
}
