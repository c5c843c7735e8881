// A campaign's folder, read as it grows and indexed for the screens.
import { statSync } from 'node:fs';
import { excess, type Campaign } from '../../../shared/campaign.ts';
import type { JournalRecord, Plan, Sample } from '../../../shared/journal.ts';
import { Tally } from '../../../shared/tally.ts';
import type { LoggedEvent, SectionView } from '../../../shared/views.ts';
import { journalFile, readSettings, requireFit, settingsFile } from '../../campaign/folder.ts';
import { readJournal } from '../../campaign/journal.ts';
import { range, rms } from '../../numerics/vectors.ts';

/** How many campaigns are kept in memory. */
const KEPT = 6;

export class Followed {
  readonly campaign: Campaign;
  readonly tally: Tally;
  readonly records: JournalRecord[] = [];
  readonly samples: Sample[] = [];
  /** By sample: what its section's plan said of it. */
  readonly predictions: ({ mean: number[]; sd: number[] } | undefined)[] = [];
  readonly sections: SectionView[] = [];
  /** By section: where its record is, and how many samples came before it. */
  readonly places: { record: number; sample: number }[] = [];
  readonly events: LoggedEvent[] = [];
  private length = 0;
  private plan?: Plan;

  constructor(readonly folder: string) {
    this.campaign = readSettings(settingsFile(folder));
    this.tally = new Tally(this.campaign);
  }

  /** False if the journal is no longer the one that was read. */
  catchUp(): boolean {
    const file = journalFile(this.folder);
    if ((statSync(file, { throwIfNoEntry: false })?.size ?? 0) < this.length) return false;
    const { records, length } = readJournal(file, { bytes: this.length, lines: this.records.length });
    requireFit(this.folder, this.campaign, records);
    this.length = length;
    for (const record of records) this.take(record);
    return true;
  }

  private take(record: JournalRecord): void {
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
      this.places.push({ record: this.records.length, sample: this.samples.length });
    } else if (section && record.type === 'sample') this.takeSample(record, section);
    else if (section && record.type === 'result') section.interrupted = record.interrupted;
    else if (section && record.type === 'errors')
      section.oneStepError = range(this.campaign.outputs.length).map((j) =>
        rms(record.errors.map((row) => row[j])),
      );
    this.records.push(record);
  }

  private takeSample(sample: Sample, section: SectionView): void {
    const k = this.samples.length - this.places[section.index].sample;
    this.predictions.push(this.plan?.mean[k] && { mean: this.plan.mean[k], sd: this.plan.sd[k] });
    this.samples.push(sample);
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
