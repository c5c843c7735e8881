// A run as its host sees it. If the bench's process dies or hangs, the host makes the bench safe.
import { watchdogMs, type Campaign } from '../../../shared/settings/campaign.ts';
import { messageOf } from '../../../shared/basics/errors.ts';
import type { Ending, JournalRecord } from '../../../shared/formats/journal.ts';
import { isReadBack } from '../../../shared/wording/safe-state.ts';
import type { LaunchRequest } from '../launch.ts';
import { ownRestIn, withOwnRest } from '../../journal/own-rest.ts';
import { endForIt, makeSafe, withOutcome } from '../rescue.ts';
import { safeFirst } from '../safe-first.ts';
import { Child } from '../../workers/rpc.ts';
import { PULSE_MS, type BenchProcessApi, type Checked, type Order, type RunStatus } from './messages.ts';

/** Beyond the watchdog time, so that a process which is only slow ends the run itself. */
const HANG_MS = 1000;
/** Before a run and after its safe state the process may wait for the disk, and no armed rig waits for it. */
const UNARMED_HANG_MS = 5000;

/** What a host works out before connecting. It may take seconds, and may refuse the run. */
export type Planning = () => Promise<Pick<LaunchRequest, 'cycle'> | void>;

export class BenchProcess {
  /** Present from `prepare` on. */
  checked!: Checked;
  /** Present from `start` on. */
  status!: RunStatus;
  /** From `prepare` on: the settings under which to make this bench safe. */
  rig!: Campaign;
  private readonly child = new Child<BenchProcessApi>('bench-process');
  private silentPulses = 0;
  private hung = false;

  constructor(private readonly request: LaunchRequest) {}

  /**
   * Makes safe a rig that the campaign's last run may have left on, then plans, connects and checks the bench.
   * Then call `start` or `cancel`, unless it has rejected.
   */
  async prepare(planning?: Planning): Promise<Checked> {
    const { request } = this;
    // A process that is lost shows in the next call.
    this.child.call('listen', request).catch(() => {});
    const connect = async (leftOn?: string) => {
      const warnings = leftOn ? [leftOn] : [];
      const asked = { ...request, ...(await planning?.()), warnings, owner: process.pid };
      return this.child.call('prepare', asked).catch((error: unknown) => {
        throw this.child.alive ? error : this.lostBeforeArming(error);
      });
    };
    try {
      this.checked = await (request.campaign ? connect() : safeFirst(request.folder, connect));
    } catch (error) {
      await this.child.dismiss();
      throw error;
    }
    this.rig = this.checked.campaign;
    return this.checked;
  }

  cancel(): Promise<void> {
    return this.child.dismiss();
  }

  /** Rejects if nothing was armed after all. `done` never rejects, and resolves when all has been let go. */
  start(onReport: (records: JournalRecord[]) => void): Promise<{ done: Promise<Ending> }> {
    return new Promise((begun, refused) => {
      const watch = setInterval(() => this.listenForPulse(), PULSE_MS);
      const done: Promise<Ending> = this.child
        .call('run', undefined, (report) => {
          this.silentPulses = 0;
          if (!report) return;
          this.status = report.status;
          const start = report.records.find((record) => record.type === 'start');
          if (start) this.rig = withOwnRest(this.rig, ownRestIn(this.rig, start.inputs));
          begun({ done });
          onReport(report.records);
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

  private lostBeforeArming(error: unknown): Error {
    return new Error(`Nothing was armed. The bench has no driver: ${this.causeOfLoss(error)}.`);
  }

  private causeOfLoss(error: unknown): string {
    return this.hung ? 'its process hung, and was ended' : messageOf(error);
  }

  /** A process that was lost in the trial of the safe state may have left that half done. */
  private async givingUp(error: unknown): Promise<unknown> {
    if (this.child.alive) return this.child.dismiss().then(() => error);
    await this.child.end();
    return withOutcome(this.lostBeforeArming(error), await makeSafe(this.rig, { beforeArming: true }));
  }

  /** Counts its own ticks, not the time, so that a host which was itself held up blames nobody. */
  private listenForPulse(): void {
    const { campaign, preflight } = this.checked;
    if (preflight.clock !== 'real' || this.hung) return;
    // The report that says "armed" may be the very one that never comes.
    const mayBeArmed = this.status && (this.status.armed || this.status.state !== 'ending');
    const patienceMs = watchdogMs(campaign) + (mayBeArmed ? HANG_MS : UNARMED_HANG_MS);
    this.hung = ++this.silentPulses * PULSE_MS > patienceMs;
    if (this.hung) void this.child.end();
  }

  private async rescue(error: unknown, onReport: (records: JournalRecord[]) => void): Promise<Ending> {
    const message = `The run was cut off: ${this.causeOfLoss(error)}.`;
    const fault = { code: 'bench-process', message };
    this.status = { ...this.status, state: 'ending', progress: undefined, fault };
    // A run that is lost over its final model has shown its bench safe already.
    const { safeState = 'unconfirmed' } = this.status.figures;
    const going = this.child
      .end()
      .then(async () => (isReadBack(safeState) ? { safeState } : makeSafe(this.rig)));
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
