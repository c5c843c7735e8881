// What a journal says of its verifications: how far the latest has got, and the verdicts that stand.
import { changesModel, type JournalRecord, type RecordOf } from '../formats/journal.ts';
import type { Check } from '../formats/validation.ts';
import { campaignSchema, type Campaign } from '../settings/campaign.ts';
import { CycleProgress } from './cycle-progress.ts';
import { rowsIn, type Verifying } from './cycle.ts';
import { standingVerdicts } from './standing.ts';
import { UnscoredRun } from './unscored.ts';
import { isAdverse, verdictOf, type Verdict } from './verdict.ts';

export interface VerificationFigures {
  /** Present if the latest run is a verification. `verdict` is its own, whatever stands. */
  verifying?: Verifying & { verdict?: Verdict };
  /** The verdicts that stand, and the first of them. */
  standing?: Verdict[];
  verdict?: Verdict;
  /** Present if the folder began with a verification of another unit's model. Those above are never of that model. */
  foreign?: {
    name: string;
    verdict?: Verdict;
    /** No other run has followed. */
    alone: boolean;
  };
}

/** Whether the latest run is one that no model learns from. */
export const onlyVerifies = ({ verifying }: VerificationFigures): boolean =>
  verifying !== undefined && verifying.sectionsFirst === undefined;

/** Follows a journal's records, and keeps `figures` up to date. */
export class Verifications {
  private readonly settled: Check[] = [];
  private progress?: CycleProgress;
  /** Until the latest verification has a check of its own. */
  private unscored?: UnscoredRun;
  /** The present section is run for the model's sake. */
  private learning = false;

  constructor(private readonly figures: VerificationFigures & { setAside: number[] }) {}

  /** Verifications and validations, oldest first. */
  get checks(): Check[] {
    const latest = this.unscored?.check;
    return latest ? [...this.settled, latest] : this.settled;
  }

  take(record: JournalRecord, campaign: Campaign): void {
    if (record.type === 'start') this.begin(record, campaign);
    const { verifying } = this.figures;
    if (record.type === 'section') this.learning = record.kind === 'initial' || record.kind === 'explore';
    if (changesModel(record, onlyVerifies(this.figures)))
      this.outdate(this.learning || record.type === 'model');
    if (record.type === 'check') {
      this.settled.push({ ...record.check });
      if (record.check.on !== 'bench') return;
      this.unscored = undefined;
      this.judge(record.check);
    } else if (verifying && this.progress && this.unscored) {
      this.progress.take(record);
      [verifying.reached, verifying.ran] = [this.progress.reached, this.progress.ran.size];
      if (this.progress.begun && this.unscored.take(record)) this.judge(this.unscored.check);
    }
  }

  private begin({ cycle, settings, time }: RecordOf<'start'>, present: Campaign): void {
    const { figures } = this;
    const left = this.unscored?.check;
    if (left) this.settled.push(left);
    this.learning = false;
    figures.verifying = this.progress = this.unscored = undefined;
    if (figures.foreign) figures.foreign.alone = false;
    if (!cycle) return;
    // The limits and the targets may have been edited since.
    const campaign = campaignSchema.safeParse(settings).data ?? present;
    const spiky = figures.setAside.map((count) => count > 0);
    this.progress = new CycleProgress(campaign, cycle);
    this.unscored = new UnscoredRun(campaign, this.progress, time, spiky);
    const atRisk = rowsIn(cycle.profile?.atRisk ?? []);
    figures.verifying = { wanted: cycle.samples, atRisk, reached: 0, ran: 0, violations: 0 };
    if (!cycle.foreign) return;
    figures.verifying.sectionsFirst = cycle.foreign.sections;
    figures.foreign = { name: cycle.foreign.model.name, alone: true };
  }

  /** A run that ends before it has `learned` anything leaves what stands against the model as it is. */
  private outdate(learned: boolean): void {
    const old = this.settled.filter(
      (check) =>
        !check.outdated &&
        !check.foreign &&
        (learned || check.on !== 'bench' || !isAdverse(verdictOf(check))),
    );
    for (const check of old) check.outdated = true;
    if (old.length > 0) this.judge();
  }

  /** `own` is the check of the latest run. */
  private judge(own?: Check): void {
    const { figures } = this;
    if (figures.verifying) figures.verifying.verdict = own && verdictOf(own);
    if (figures.foreign?.alone) figures.foreign.verdict = figures.verifying?.verdict;
    figures.standing = standingVerdicts(this.checks);
    figures.verdict = figures.standing.at(0);
  }
}
