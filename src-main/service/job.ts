import type { Outcome } from '../../shared/api/commands.ts';
import { InputError, messageOf } from '../../shared/basics/errors.ts';
import type { Progress } from '../../shared/basics/steps.ts';
import { Analyst } from './analysis/client.ts';

/** The one long computation that may be under way. It has a thread of its own, and is cancelled by ending that. */
export class Job {
  progress?: Progress;
  private readonly analyst = new Analyst(undefined, false);
  private cancelled = false;

  /** The outcome is published too, for a page that was reloaded and waits for no answer. */
  constructor(private readonly publish: (progress?: Progress, outcome?: Outcome<unknown>) => void) {}

  /** Resolves to nothing if it was cancelled. `doing` is shown until the work reports. */
  async run<T>(
    work: (analyst: Analyst, report: (progress: Progress) => void) => Promise<T>,
    doing = 'Reading the recording',
  ): Promise<T | undefined> {
    if (this.progress) throw new InputError('A fit, a validation or a sweep is under way already.');
    const report = (progress: Progress) => this.publish((this.progress = progress));
    this.cancelled = false;
    report({ share: 0, doing });
    let outcome: Outcome<unknown> = { result: null };
    try {
      const result = await work(this.analyst, report);
      outcome = { result: typeof result === 'string' ? (JSON.parse(result) as unknown) : result };
      return result;
    } catch (error) {
      if (this.cancelled) return undefined;
      outcome = { error: messageOf(error) };
      throw error;
    } finally {
      // The thread's memory can only be given back by ending it.
      await this.analyst.end();
      this.progress = undefined;
      this.publish(undefined, outcome);
    }
  }

  cancel(): Promise<void> {
    this.cancelled = true;
    return this.analyst.end();
  }
}
