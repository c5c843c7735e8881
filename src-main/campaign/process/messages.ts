// What passes between a host and the bench's process.
import type { Campaign } from '../../../shared/settings/campaign.ts';
import type { Progress } from '../../../shared/basics/steps.ts';
import type { Ending, JournalRecord } from '../../../shared/formats/journal.ts';
import type { Figures } from '../../../shared/figures/tally.ts';
import type { LinkHealth } from '../../../shared/api/views.ts';
import type { Proposal } from '../../planner/planner.ts';
import type { LaunchRequest } from '../launch.ts';
import type { Preflight } from '../preflight.ts';
import type { Run } from '../run.ts';

/** The bench's process reports at least this often, so that its host can tell when it hangs. */
export const PULSE_MS = 250;

export const STOPPED_CONNECTING = 'Stopped while connecting. Nothing was armed.';

export interface Checked {
  campaign: Campaign;
  preflight: Preflight;
  /** The latest of those that the journal holds already. */
  records: JournalRecord[];
}

export interface RunStatus {
  state: Run['state'];
  armed: boolean;
  stoppedFromOutside: boolean;
  figures: Figures;
  health: LinkHealth;
  upcoming?: Omit<Proposal, 'alternatives'>;
  fault?: { code: string; message: string };
  progress?: Progress;
  /** In manual mode: where the inputs are making for. */
  target?: number[];
}

export interface Report {
  status: RunStatus;
  /** Since the last report. Those that only a model needs are left out. */
  records: JournalRecord[];
}

export type Order =
  | { name: 'pause' | 'continue' | 'stop' | 'stopAtTarget' | 'skipFinalModel' }
  | { name: 'emergencyStop'; reason?: string }
  | { name: 'setSpeed'; speed: number }
  | { name: 'steer'; to: (number | null)[] };

export interface BenchProcessApi {
  /** From here on `status` and `stop` find the run. */
  listen(request: Pick<LaunchRequest, 'folder' | 'campaign'>): Promise<void>;
  prepare(request: LaunchRequest): Promise<Checked>;
  /** The first report says that the run has begun. Until then an empty one is the pulse. */
  run(_: undefined, report: (report: Report | undefined) => void): Promise<Ending>;
  /** Answers after a report that shows its effect. */
  order(order: Order): Promise<void>;
}
