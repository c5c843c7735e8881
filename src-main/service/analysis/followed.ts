// A campaign's folder, read as it grows and indexed for the screens.
import { statSync } from 'node:fs';
import { excess, violates, type Campaign } from '../../../shared/campaign.ts';
import type { JournalRecord, Plan, Sample } from '../../../shared/journal.ts';
import { Tally } from '../../../shared/tally.ts';
import type { LoggedEvent, SectionView } from '../../../shared/views.ts';
import { journalFile, readSettings, requireFit, settingsFile } from '../../campaign/folder.ts';
import { scanJournal } from '../../campaign/journal.ts';
import { range, rms } from '../../numerics/vectors.ts';
import { SampleTable } from './sample-table.ts';

/** How many campaigns are kept in memory. */
const KEPT = 6;

export class Followed {
  readonly campaign: Campaign;
  readonly tally: Tally;
  readonly samples: SampleTable;
  /** The samples that are beyond a limit. */
  readonly violations: number[] = [];
  readonly sections: SectionView[] = [];
  /** By section: where its record is, and how many samples came before it. */
  readonly places: { record: number; sample: number }[] = [];
  readonly events: LoggedEvent[] = [];
  /** By record: a sample's place in the table, or what a model needs of any other. */
  private readonly kept: (JournalRecord | number | undefined)[] = [];
  private length = 0;
  private plan?: Plan;

  constructor(readonly folder: string) {
    this.campaign = readSettings(settingsFile(folder));
    this.tally = new Tally(this.campaign);
    this.samples = new SampleTable(this.campaign);
  }

  get records(): number {
    return this.kept.length;
  }

  /** Enough of a record to learn a model from: sections lack their plans, and what no model needs is gone. */
  recordAt(index: number): JournalRecord | undefined {
    const kept = this.kept[index];
    return typeof kept === 'number' ? this.samples.at(kept) : kept;
  }

  /** False if the journal is no longer the one that was read. */
  catchUp(): boolean {
    const file = journalFile(this.folder);
    if ((statSync(file, { throwIfNoEntry: false })?.size ?? 0) < this.length) return false;
    this.length = scanJournal(file, (record) => this.take(record), {
      bytes: this.length,
      lines: this.records,
    }).length;
    return true;
  }

  private take(record: JournalRecord): void {
    requireFit(this.folder, this.campaign, [record]);
    this.tally.take(record);
    const section = this.sections.at(-1);
    if (record.type === 'event') this.events.push(record);
    else if (record.type === 'section') {
      const { explored, seconds } = this.tally.figures;
      this.plan = record.plan;
      const plan = record.plan && { ...record.plan, mean: undefined, sd: undefined };
      const index = this.sections.length;
      this.sections.push({
        kind: record.kind,
        index,
        explored,
        from: seconds,
        to: seconds,
        unsafe: false,
        interrupted: false,
        worst: [],
        plan,
      });
      this.places.push({ record: this.records, sample: this.samples.length });
    } else if (record.type === 'sample') this.takeSample(record, section);
    else if (section && record.type === 'result') section.interrupted = record.interrupted;
    else if (section && record.type === 'errors')
      section.oneStepError = range(this.campaign.outputs.length).map((j) =>
        rms(record.errors.map((row) => row[j])),
      );
    this.kept.push(this.essence(record));
  }

  private essence(record: JournalRecord): JournalRecord | number | undefined {
    if (record.type === 'sample') return this.samples.length - 1;
    if (record.type === 'section') return { ...record, plan: undefined };
    return ['errors', 'result', 'model'].includes(record.type) ? undefined : record;
  }

  private takeSample(sample: Sample, section?: SectionView): void {
    const k = this.samples.length - (this.places.at(-1)?.sample ?? 0);
    if (violates(this.campaign.outputs, sample.outputs)) this.violations.push(this.samples.length);
    this.samples.add(sample, this.plan?.mean[k], this.plan?.sd[k]);
    if (!section) return;
    section.to = sample.t;
    this.campaign.outputs.forEach((output, j) => {
      const value = sample.outputs[j];
      if (k === 0 || excess(output, value) > excess(output, section.worst[j])) section.worst[j] = value;
      section.unsafe ||= excess(output, value) > 0;
    });
  }
}

const followed = new Map<string, { stamp: number; campaign: Followed }>();

/** The campaign in `folder` as it is now. Only what is new is read. */
export function follow(folder: string): Followed {
  const stamp = statSync(settingsFile(folder), { throwIfNoEntry: false })?.mtimeMs ?? NaN;
  const known = followed.get(folder);
  followed.delete(folder);
  let campaign = known?.stamp === stamp ? known.campaign : undefined;
  if (!campaign?.catchUp()) (campaign = new Followed(folder)).catchUp();
  followed.set(folder, { stamp, campaign });
  for (const oldest of [...followed.keys()].slice(0, -KEPT)) followed.delete(oldest);
  return campaign;
}
