// An alarm or a crash leaves a verification without a `check`. What it has seen against the model counts all the same.
import type { JournalRecord, RecordOf } from '../formats/journal.ts';
import type { Check } from '../formats/validation.ts';
import { excess } from '../rig/limits.ts';
import type { Campaign } from '../settings/campaign.ts';
import type { CycleProgress } from './cycle-progress.ts';

/** With no model to ask, a spike is known by being over within this many samples. */
const LONGEST_SPIKE = 2;

const NO_RUN = { rmse: null, bandHolds: null, mean: [], sd: [] };
const NO_SCORES = { rows: [], measured: [], freeRun: NO_RUN, oneStep: NO_RUN, autocorrelation: [] };

/** Follows a verification's records. */
export class UnscoredRun {
  /** By output: the readings beyond a limit in the excursions that are over, and in the present one. */
  private readonly beyond: { past: number; present: number }[];
  private alarm?: RecordOf<'event'>;

  /** `spiky` says of each output whether its sensor spiked in the campaign. */
  constructor(
    private readonly campaign: Campaign,
    private readonly progress: CycleProgress,
    private readonly time: string,
    private readonly spiky: boolean[],
  ) {
    this.beyond = campaign.outputs.map(() => ({ past: 0, present: 0 }));
  }

  /** Says whether the record bears on the verdict. */
  take(record: JournalRecord): boolean {
    if (record.type === 'event' && record.level === 'alarm') return (this.alarm ??= record) === record;
    if (record.type !== 'sample') return false;
    const changed = this.beyond.map((count, j) => {
      const { present } = count;
      count.present = excess(this.campaign.outputs[j], record.outputs[j]) > 0 ? present + 1 : 0;
      if (count.present === 0 && (!this.spiky[j] || present > LONGEST_SPIKE)) count.past += present;
      return count.present !== present;
    });
    return changed.includes(true);
  }

  /** A check with no scores, if there is something to hold against the model. */
  get check(): Check | undefined {
    const { campaign, progress, alarm } = this;
    const crossings = this.beyond
      .map(({ past, present }, j) => ({ name: campaign.outputs[j].name, samples: past + present }))
      .filter(({ samples }) => samples > 0);
    const rigChanged = alarm?.code === 'rig-changed';
    if (!rigChanged && crossings.length === 0) return undefined;
    return {
      source: progress.source,
      scoredRows: 0,
      outputs: campaign.outputs.map(({ name, targetRmse }) => ({ name, ...NO_SCORES, targetRmse })),
      warnings: alarm ? [alarm.message] : [],
      on: 'bench',
      time: this.time,
      cutShort: true,
      ...(progress.cycle.profile && { skipped: [] }),
      coverage: progress.coverage,
      crossings,
      ...(rigChanged && { rigChanged }),
      ...(progress.foreign && { foreign: progress.foreign }),
    };
  }
}
