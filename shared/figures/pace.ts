import type { Campaign } from '../settings/campaign.ts';
import { isBeforeCycle, isStarting, type Figures } from './tally.ts';

/** Planning slows as data grows, so only the latest sections set the pace. */
const WINDOW = 20;

/** What a run is at, and how many of those it has begun. `begun` and `all` count the whole run. */
export function stageOf({ initialSections, sections: planned }: Campaign, figures: Figures) {
  const { initial, explored, verifying } = figures;
  const sections = verifying?.sectionsFirst ?? planned;
  if (verifying && !isBeforeCycle(figures)) {
    const { ran, wanted, atRisk } = verifying;
    return {
      what: 'Verifying, sample',
      done: ran,
      of: wanted,
      begun: ran,
      all: Math.max(1, wanted - atRisk),
    };
  }
  const whole = { begun: initial + explored, all: initialSections + sections };
  return !isStarting(figures)
    ? { what: 'Section', done: explored, of: sections, ...whole }
    : { what: 'Initial section', done: initial, of: initialSections, ...whole };
}

/** Estimates the time left from when sections begin. */
export class Pace {
  private marks: { done: number; atMs: number }[] = [];

  constructor(private readonly campaign: Campaign) {}

  /** After a pause or a change of speed, what went before says nothing. */
  reset(): void {
    this.marks = [];
  }

  secondsLeft(figures: Figures, nowMs: number): number | undefined {
    const { begun: done, all } = stageOf(this.campaign, figures);
    // A cycle that follows sections is counted anew.
    if (done < (this.marks.at(-1)?.done ?? 0)) this.reset();
    if (this.marks.at(-1)?.done !== done) this.marks = [...this.marks, { done, atMs: nowMs }].slice(-WINDOW);
    const [first, last] = [this.marks[0], this.marks[this.marks.length - 1]];
    if (this.marks.length < 3) return undefined;
    return (Math.max(0, all - done) * (last.atMs - first.atMs)) / (last.done - first.done) / 1000;
  }
}
