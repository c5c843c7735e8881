// What lists, timelines and traces show of a campaign.
import { excess } from '../../../shared/rig/limits.ts';
import { EventListing } from '../../../shared/figures/event-listing.ts';
import type { JournalRecord, Plan, Sample, Section } from '../../../shared/formats/journal.ts';
import { MonitorOrder } from '../../../shared/formats/monitors.ts';
import type { SectionView } from '../../../shared/api/views.ts';
import { rms } from '../../numerics/vectors.ts';
import { Index, keptIndexes } from './indexing.ts';
import { SampleTable } from './sample-table.ts';

function summaryOf({
  risk,
  alpha,
  choice,
  candidates,
  widening,
  information,
  logDeterminant,
  planningMs,
}: Plan) {
  return { risk, alpha, choice, candidates, widening, information, logDeterminant, planningMs };
}

class TimelineIndex extends Index {
  readonly samples = new SampleTable(this.campaign);
  readonly sections: SectionView[] = [];
  readonly chronicle = new EventListing(this.tally);
  private readonly monitorOrder = new MonitorOrder(this.campaign.monitors);
  private plan?: Plan;
  /** Samples of the latest section. */
  private taken = 0;

  protected take(record: JournalRecord): void {
    this.chronicle.take(record);
    this.monitorOrder.take(record);
    const section = this.sections.at(-1);
    if (record.type === 'section') this.takeSection(record);
    else if (record.type === 'sample') this.takeSample(record, section);
    else if (section && record.type === 'result') section.interrupted = record.interrupted;
    else if (section && record.type === 'errors')
      section.oneStepError = this.campaign.outputs.map((_, j) => rms(record.errors.map((row) => row[j])));
  }

  private takeSection({ kind, plan, late }: Section): void {
    const { explored, seconds } = this.tally.figures;
    [this.plan, this.taken] = [plan, 0];
    this.sections.push({
      kind,
      index: this.sections.length,
      explored,
      from: seconds,
      to: seconds,
      unsafe: false,
      interrupted: false,
      late,
      worst: [],
      oneStepError: undefined,
      plan: plan && summaryOf(plan),
    });
  }

  private takeSample(sample: Sample, section?: SectionView): void {
    const k = this.taken++;
    this.samples.add(
      { ...sample, monitors: this.monitorOrder.valuesIn(sample) },
      this.plan?.mean[k],
      this.plan?.sd[k],
    );
    if (!section) return;
    section.to = sample.t;
    if (k === 0) section.worst = sample.outputs.slice();
    this.tally.outputs.forEach((output, j) => {
      const value = sample.outputs[j];
      if (excess(output, value) > excess(output, section.worst[j])) section.worst[j] = value;
      section.unsafe ||= excess(output, value) > 0;
    });
  }
}

export const timelineIndexOf = keptIndexes(TimelineIndex);
