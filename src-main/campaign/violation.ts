/** A violation that comes and goes is one violation: it lasts until the readings have been calm for a while. */
export class Violation {
  /** Since when, in seconds, a retreat has been owed. */
  since?: number;
  private crossings = 0;
  /** Readings in a row within the limits. */
  private within = Infinity;

  get beyond(): boolean {
    return this.within === 0;
  }

  /** After a second crossing, a reading within the limits proves nothing until the calm has lasted. */
  get needsRetreat(): boolean {
    return this.beyond || this.crossings > 1;
  }

  /** Says whether the run, which was not retreating, must now. */
  take(beyond: boolean, t: number, calmSamples: number): boolean {
    const retreating = this.needsRetreat;
    if (beyond && !this.beyond) this.crossings++;
    if (beyond) this.since ??= t;
    this.within = beyond ? 0 : this.within + 1;
    if (this.within >= calmSamples) [this.since, this.crossings] = [undefined, 0];
    return beyond && !retreating;
  }

  /** A section has run to its end. That answers a first crossing, if the reading is back. */
  sectionDone(): void {
    if (!this.needsRetreat) this.since = undefined;
  }
}
