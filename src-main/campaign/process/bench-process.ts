// A run as its host sees it. If the bench's process dies or hangs, the host makes the bench safe.
import { watchdogMs } from '../../../shared/settings/campaign.ts';
import { messageOf } from '../../../shared/basics/errors.ts';
import type { Ending, JournalRecord } from '../../../shared/formats/journal.ts';
import type { LaunchRequest } from '../launch.ts';
import { endForIt, makeSafe } from '../rescue.ts';
import { Child } from '../workers/rpc.ts';
import { PULSE_MS, type BenchProcessApi, type Checked, type Order, type RunStatus } from './messages.ts';

/** Beyond the watchdog time, so that a process which is only slow ends the run itself. */
const HANG_MS = 1000;

export class BenchProcess {
  /** Present from `prepare` on. */
  checked!: Checked;
  /** Present from `start` on. */
  status!: RunStatus;
  private readonly child = new Child<BenchProcessApi>('bench-process');
  private silentPulses = 0;
  private hung = false;

  constructor(private readonly request: LaunchRequest) {}

  /** Connects and checks the bench. Then call `start` or `cancel`, unless it has rejected. */
  async prepare(more?: Pick<LaunchRequest, 'cycle'>): Promise<Checked> {
    try {
      return (this.checked = await this.child.call('prepare', {
        ...this.request,
        ...more,
        owner: process.pid,
      }));
    } catch (error) {
      throw await this.givingUp(error);
    }
  }

  cancel(): Promise<void> {
    return this.child.dismiss();
  }

  /** Rejects if nothing was armed after all. `done` never rejects, and resolves when all has been let go. */
  start(onReport: (records: JournalRecord[]) => void): Promise<{ done: Promise<Ending> }> {
    return new Promise((begun, refused) => {
      const watch = setInterval(() => this.listenForPulse(), PULSE_MS);
      const done: Promise<Ending> = this.child
        .call('run', undefined, ({ status, records }) => {
          [this.status, this.silentPulses] = [status, 0];
          begun({ done });
          onReport(records);
        })
        .finally(() => clearInterval(watch))
        .then(
          (ending) => this.child.dismiss().then(() => ending),
          async (error) => {
            if (this.status) return this.rescue(error, onReport);
            throw await this.givingUp(error);
          },
        );
      done.catch(refused);
    });
  }

  /** Goes out before it returns. A stop that comes before the run has begun keeps it from beginning. */
  async order(order: Order): Promise<void> {
    // It fails only if the process has gone, and the run with it.
    await this.child.call('order', order).catch(() => {});
  }

  private async givingUp(error: unknown): Promise<unknown> {
    if (!this.child.alive)
      return new Error(`Nothing was armed. The bench has no driver: ${messageOf(error)}.`);
    await this.child.dismiss();
    return error;
  }

  /** Counts its own ticks, not the time, so that a host which was itself held up blames nobody. */
  private listenForPulse(): void {
    const { campaign, preflight } = this.checked;
    if (preflight.clock !== 'real' || !this.status?.armed) return;
    this.hung = ++this.silentPulses * PULSE_MS > watchdogMs(campaign) + HANG_MS;
    if (this.hung) void this.child.end();
  }

  private async rescue(error: unknown, onReport: (records: JournalRecord[]) => void): Promise<Ending> {
    const message = `The run was cut off: ${this.hung ? 'its process hung, and was ended' : messageOf(error)}.`;
    const fault = { code: 'bench-process', message };
    this.status = { ...this.status, state: 'ending', progress: undefined, fault };
    const going = this.child.end().then(() => makeSafe(this.checked.campaign));
    onReport([]);
    const { events, ending } = await endForIt(
      this.request.folder,
      message,
      await going,
      this.status.figures.seconds,
    );
    onReport(events);
    return ending;
  }
}
