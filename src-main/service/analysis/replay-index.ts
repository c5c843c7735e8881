// What a campaign's models need of its journal, so that they can be replayed.
import { violates } from '../../../shared/rig/limits.ts';
import type { JournalRecord, SectionKind } from '../../../shared/formats/journal.ts';
import { range } from '../../numerics/vectors.ts';
import { Index, keptIndexes } from './indexing.ts';
import { SampleTable } from './sample-table.ts';

interface Place {
  kind: SectionKind;
  /** How many exploring sections had begun by then, this one included. */
  explored: number;
  /** Where its record is, and how many samples came before it. */
  record: number;
  sample: number;
  /** Row after row. */
  inputs: number[];
}

const UNNEEDED = ['errors', 'result', 'model', 'hint', 'check', 'event'];

export class ReplayIndex extends Index {
  /** No model needs the monitors. */
  readonly samples = new SampleTable({ ...this.campaign, monitors: [] });
  /** The samples that are beyond a limit. */
  readonly violations: number[] = [];
  /** By section. */
  readonly places: Place[] = [];
  /** By output: the free-run error of the final model on held-back samples, while there is one. */
  finalErrors?: (number | null)[];
  /** By record: a sample's place in the table, a section's among `places`, or any other that a model needs. */
  private readonly kept: (JournalRecord | Place | number | undefined)[] = [];

  /** Enough of a record to learn a model from: sections lack their plans, and what no model needs is gone. */
  recordAt(index: number): JournalRecord | undefined {
    const kept = this.kept[index];
    if (typeof kept === 'number') return this.samples.at(kept);
    if (!kept || 'type' in kept) return kept;
    const { length } = this.campaign.inputs;
    const inputs = range(kept.inputs.length / length).map((k) =>
      kept.inputs.slice(k * length, (k + 1) * length),
    );
    return { type: 'section', kind: kept.kind, inputs };
  }

  protected take(record: JournalRecord): void {
    const { samples, tally, kept } = this;
    if (record.type === 'sample') {
      if (!tally.figures.verifying) this.finalErrors = undefined;
      if (violates(this.campaign.outputs, record.outputs)) this.violations.push(samples.length);
      kept.push(samples.length);
      samples.add(record);
    } else if (record.type === 'section') {
      const inputs = ([] as number[]).concat(...record.inputs);
      const place = {
        kind: record.kind,
        explored: tally.figures.explored,
        record: this.records,
        sample: samples.length,
        inputs,
      };
      this.places.push(place);
      kept.push(place);
    } else kept.push(UNNEEDED.includes(record.type) ? undefined : record);
    if (record.type === 'model')
      this.finalErrors = record.model.fit?.validation.outputs.map(({ freeRun }) => freeRun.rmse);
  }
}

export const replayIndexOf = keptIndexes(ReplayIndex);
