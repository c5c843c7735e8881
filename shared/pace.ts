import type { Campaign } from './campaign.ts';
import type { Figures } from './tally.ts';

/** Planning slows as data grows, so only the latest sections set the pace. */
const WINDOW = 20;

/** Estimates the time left from when sections begin. */
export class Pace {
  private marks: { done: number; atMs: number }[] = [];

  constructor(private readonly campaign: Campaign) {}

  /** After a pause or a change of speed, what went before says nothing. */
  reset(): void {
    this.marks = [];
  }

  secondsLeft({ initial, explored }: Figures, nowMs: number): number | undefined {
    const done = initial + explored;
    if (this.marks.at(-1)?.done !== done) this.marks = [...this.marks, { done, atMs: nowMs }].slice(-WINDOW);
    const [first, last] = [this.marks[0], this.marks[this.marks.length - 1]];
    if (this.marks.length < 3) return undefined;
    const left = this.campaign.initialSections + this.campaign.sections - done;
    return (Math.max(0, left) * (last.atMs - first.atMs)) / (last.done - first.done) / 1000;
  }
}
