import type { Progress } from '../../shared/basics/steps.ts';
import { Analyst } from './analysis/client.ts';

/** Reads recordings for the screens. Its thread keeps the last one open, and is ended to cancel or to let go of that. */
export class Previews {
  private analyst = new Analyst(undefined, false);

  constructor(private readonly publish: (progress?: Progress) => void) {}

  /** Resolves to nothing if it was cancelled. */
  async run<T>(
    work: (analyst: Analyst, report: (progress: Progress) => void) => Promise<T>,
  ): Promise<T | undefined> {
    const { analyst } = this;
    try {
      return await work(analyst, (progress) => analyst === this.analyst && this.publish(progress));
    } catch (error) {
      if (analyst !== this.analyst) return undefined;
      throw error;
    } finally {
      this.publish(undefined);
    }
  }

  cancel(): Promise<void> {
    const old = this.analyst;
    this.analyst = new Analyst(undefined, false);
    return old.retire();
  }
}
