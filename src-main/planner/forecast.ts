import type { Campaign } from '../../shared/campaign.ts';
import { predicting, type Belief } from '../model/belief.ts';
import type { Means } from '../model/gp.ts';
import { memoryOf, pointAt, type Point, type Row } from '../model/regressors.ts';
import { lowest } from '../numerics/vectors.ts';
import { hasFeedback } from './history.ts';
import { endOf, type Move } from './sections.ts';

/** A hold is followed no further than this many samples past the longest lag. */
const LONGEST_SETTLING = 60;
/** A prediction has settled when it will move by less than this share of the signal's deviation. */
const SETTLED = 0.005;

/** A candidate move, with the regressors and means that it would lead to. */
export interface Path {
  move: Move;
  /** Those of the committed samples, then of the move, then of the hold. */
  points: Point[];
  /** How many points are committed, and so where the move's begin. */
  first: number;
  means: Map<Belief, Means>;
}

/** Where the bench will be when a move starts. */
export interface Situation {
  /** The latest measured rows. */
  recent: Row[];
  /** Inputs that will be applied before the move, and are not measured yet. */
  committed: Move;
  /** Whether each move is followed by a hold, which is then judged with it. */
  hold: boolean;
}

/** Predicts what moves would do, at O(n) a sample. */
export class Forecaster {
  readonly outputs: Belief[];
  readonly hasFeedback: boolean;
  readonly memory: number;
  /** The prior mean of each output's prediction when that is fed back: the pessimistic one, where there is one. */
  readonly feedbackMeans: number[];
  /** Every path begins with the same committed samples, so their outlooks share those rows of L⁻¹k. */
  readonly committedSolves = new Map<Belief, Float64Array[]>();

  constructor(
    readonly campaign: Campaign,
    readonly beliefs: Belief[],
    private readonly situation: Situation,
  ) {
    this.outputs = predicting(beliefs);
    this.hasFeedback = hasFeedback(campaign);
    this.memory = memoryOf(beliefs[0].process.terms);
    this.feedbackMeans = this.outputs.map(({ process: { guards, priorMean } }) =>
      guards.length > 0 ? lowest(guards, ({ bound }) => Math.abs(bound - priorMean)).priorMean : priorMean,
    );
  }

  /** The regressors of the committed samples, the move and the hold, for each move. */
  regressors(moves: Move[]): Point[][] {
    const { recent, committed, hold } = this.situation;
    const { terms } = this.beliefs[0].process;
    const holding = hold ? this.memory : 0;
    const inputs = moves.map((move) => [
      ...committed,
      ...move,
      ...new Array<number[]>(holding).fill(endOf(move)),
    ]);
    const runs = this.hasFeedback ? this.rollOut(inputs) : inputs.map((rows) => [...recent, ...rows]);
    return runs.map((rows) =>
      rows.slice(recent.length).map((_, k) => pointAt(terms, rows, recent.length + k)),
    );
  }

  paths(moves: Move[]): Path[] {
    const points = this.regressors(moves);
    const all = points.flat();
    const means = this.beliefs.map(({ gp }) => gp.means(all));
    let next = 0;
    return moves.map((move, p) => {
      const offset = next;
      next += points[p].length;
      const own = this.beliefs.map((belief, b): [Belief, Means] => [
        belief,
        (i, prior) => means[b](offset + i, prior),
      ]);
      return { move, points: points[p], first: this.situation.committed.length, means: new Map(own) };
    });
  }

  /** Feeds predictions back, all runs in step, and goes on holding until they have settled. */
  private rollOut(inputs: Move[]): Row[][] {
    const { recent, hold } = this.situation;
    const runs = inputs.map((planned) => ({ planned, rows: [...recent] }));
    for (let k = 0, active = runs; active.length > 0; k++) {
      for (const { planned, rows } of active) rows.push([...(planned[k] ?? endOf(planned))]);
      const points = active.map(({ rows }) => pointAt(this.outputs[0].process.terms, rows, rows.length - 1));
      this.outputs.forEach(({ gp }, o) => {
        const means = gp.means(points);
        active.forEach(({ rows }, r) => endOf(rows).push(means(r, this.feedbackMeans[o])));
      });
      active = active.filter(({ planned, rows }) => {
        const held = k + 1 - planned.length;
        return held < 0 || (hold && held < LONGEST_SETTLING && (held < 2 || !this.settled(rows)));
      });
    }
    return runs.map(({ rows }) => rows);
  }

  /** Judges by what a geometric decay would still add, so that a slow drift does not pass for rest. */
  private settled(rows: Row[]): boolean {
    return this.outputs.every(({ gp }, o) => {
      const [a, b, c] = rows.slice(-3).map((row) => row[this.campaign.inputs.length + o]);
      const [before, step] = [Math.abs(b - a), Math.abs(c - b)];
      const ratio = Math.min(0.99, step / before || 0);
      return Math.max(before, step / (1 - ratio)) < SETTLED * gp.kernel.signal;
    });
  }
}
