// Signs that a running campaign needs a look, read from its journal.
import { hasTypedLags, type Campaign } from '../settings/campaign.ts';
import { lagsInWords } from '../formats/findings.ts';
import { figure } from '../wording/format.ts';
import type { JournalRecord } from '../formats/journal.ts';
import { isFallback, type Figures } from './tally.ts';

const ERROR_WINDOW = 100;
const SECTION_WINDOW = 15;

/** The chance of `count` or more events where `expected` are expected (Poisson). */
function chanceOfAtLeast(count: number, expected: number): number {
  let below = 0;
  for (let k = 0, logTerm = -expected; k < count; k++, logTerm += Math.log(expected / k))
    below += Math.exp(logTerm);
  return 1 - below;
}

export class Concerns {
  /** For the latest samples: whether a reading lay more than three deviations from its prediction. */
  private surprises: boolean[] = [];
  private fallbacks: boolean[] = [];
  private ends: number[][] = [];

  constructor(private readonly campaign: Campaign) {}

  take(record: JournalRecord): void {
    if (record.type === 'errors') {
      const surprises = record.errors.map((row, k) =>
        row.some((error, j) => Math.abs(error) > 3 * record.sd[k][j]),
      );
      this.surprises = [...this.surprises, ...surprises].slice(-ERROR_WINDOW);
    } else if (record.type === 'section' && record.kind === 'explore' && record.plan) {
      this.fallbacks = [...this.fallbacks, isFallback(record)].slice(-SECTION_WINDOW);
      this.ends = [...this.ends, record.inputs[record.inputs.length - 1]].slice(-SECTION_WINDOW);
    }
  }

  list({ seenViolations: seen, expectedViolations: expected, findings }: Figures): string[] {
    const concerns = [];
    const typed = hasTypedLags(this.campaign);
    const better = findings?.outputs.find((found) => found.better)?.better;
    if (better)
      concerns.push(
        `The lags in the settings do not fit this rig. These fit far better: ${lagsInWords(this.campaign, better)}. Remove all lags, and Tiptoe finds them.`,
      );
    const surprises = this.surprises.filter(Boolean).length;
    if (seen >= 2 && chanceOfAtLeast(seen, expected) < 0.01)
      concerns.push(
        `The model is overconfident: limits were crossed ${seen} times where it expected ${figure(expected, 2)}. Stop, and ${typed ? 'check the lags or ' : ''}lower the risk α.`,
      );
    else if (surprises > ERROR_WINDOW / 10)
      concerns.push(
        `The model is overconfident: ${surprises} of the last ${this.surprises.length} readings were far from what it predicted. ${typed ? 'Check the lags' : 'Look for something that acts on the rig and is not among the inputs'}.`,
      );
    if (this.stalled())
      concerns.push(
        `The run has stalled for ${SECTION_WINDOW} sections: it finds no new move that is safe enough. Stop, and allow a larger risk α or a wider start region.`,
      );
    return concerns;
  }

  private stalled(): boolean {
    if (this.ends.length < SECTION_WINDOW) return false;
    const still = this.campaign.inputs.every(({ min, max, maxStep = Infinity }, i) => {
      const values = this.ends.map((end) => end[i]);
      return Math.max(...values) - Math.min(...values) < Math.min((max - min) / 50, maxStep);
    });
    return still || this.fallbacks.filter(Boolean).length > SECTION_WINDOW / 2;
  }
}
