import { InputError } from '../../shared/basics/errors.ts';
import type { Progress } from '../../shared/basics/steps.ts';
import { Analyst } from './analysis/client.ts';

/** The one long computation that may be under way. It has a thread of its own, and is cancelled by ending that. */
export class Job {
  progress?: Progress;
  private readonly analyst = new Analyst(undefined, false);
  private cancelled = false;

  constructor(private readonly publish: (progress?: Progress) => void) {}

  /** Resolves to nothing if it was cancelled. `doing` is shown until the work reports. */
  async run<T>(
    work: (analyst: Analyst, report: (progress: Progress) => void) => Promise<T>,
    doing = 'Reading the recording',
  ): Promise<T | undefined> {
    if (this.progress) throw new InputError('A fit, a validation or a sweep is under way already.');
    const report = (progress?: Progress) => this.publish((this.progress = progress));
    this.cancelled = false;
    report({ share: 0, doing });
    try {
      return await work(this.analyst, report);
    } catch (error) {
      if (this.cancelled) return undefined;
      throw error;
    } finally {
      // The thread's memory can only be given back by ending it.
      await this.analyst.end();
      report(undefined);
    }
  }

  cancel(): Promise<void> {
    this.cancelled = true;
    return this.analyst.end();
  }
}
