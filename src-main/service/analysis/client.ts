import { setTimeout as sleep } from 'node:timers/promises';
import { Thread } from '../../campaign/threads/rpc.ts';
import type { AnalysisApi } from './worker.ts';

/** An analysis thread that is started when first needed, and again if it has died. */
export class Analyst {
  private thread?: Thread<AnalysisApi>;
  private turn: Promise<unknown> = Promise.resolve();

  /** While `sparing` says so, the thread rests as long as it has worked, which leaves a core to the planner. */
  constructor(private readonly sparing: () => boolean = () => false) {}

  readonly call: Thread<AnalysisApi>['call'] = (method, argument, report) => {
    let began = 0;
    const result = this.turn.then(() => {
      began = performance.now();
      if (!this.thread?.alive) this.thread = new Thread('analysis-worker');
      return this.thread.call(method, argument, report);
    });
    const rest = () => (this.sparing() ? sleep(performance.now() - began) : undefined);
    this.turn = result.then(rest, rest);
    return result;
  };

  async end(): Promise<void> {
    await this.thread?.end();
  }
}
