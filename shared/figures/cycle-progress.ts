// Which rows of a verification's cycle have been run, and what the run can be compared with.
import type { Cycle, JournalRecord, Section } from '../formats/journal.ts';
import type { Check, Coverage } from '../formats/validation.ts';
import type { Campaign } from '../settings/campaign.ts';
import { verifyingAlpha } from './cycle.ts';

/** FNV-1a. It tells an edited profile from the same one, and is no defence against forgery. */
function fingerprintOf(value: unknown): string {
  let hash = 0x811c9dc5;
  for (const letter of JSON.stringify(value)) hash = Math.imul(hash ^ letter.charCodeAt(0), 0x01000193);
  return (hash >>> 0).toString(16);
}

/** Of all that bounds a verification's moves. */
export function fingerprintOfLimits(campaign: Campaign): string {
  const { inputs, outputs, envelope = [] } = campaign;
  const steps = inputs.map(({ maxStep }) => maxStep);
  const space = [
    ...envelope,
    ...inputs.flatMap(({ name, levels, minHoldMs }) =>
      levels || minHoldMs ? [[name, levels, minHoldMs]] : [],
    ),
  ];
  return fingerprintOf([
    outputs.map(({ min, max }) => [min, max]),
    steps,
    verifyingAlpha(campaign),
    ...space,
  ]);
}

/** Follows a verification's records. */
export class CycleProgress {
  /** The cycle's rows that are begun or passed over. */
  reached = 0;
  /** The inputs as they were applied, by the row that was run. */
  readonly ran = new Map<number, number[]>();
  section?: Section;
  /** On another unit, the sections that learn it come first. */
  begun: boolean;
  private taken = 0;
  private readonly fingerprints: Pick<Coverage, 'limits' | 'profile'>;

  constructor(
    campaign: Campaign,
    readonly cycle: Cycle,
  ) {
    this.begun = !cycle.foreign;
    this.fingerprints = {
      limits: fingerprintOfLimits(campaign),
      profile: cycle.profile && fingerprintOf(cycle.profile.rows),
    };
  }

  get coverage(): Coverage {
    return { wanted: this.cycle.samples, ran: this.ran.size, ...this.fingerprints };
  }

  /** The run, as a check names it. */
  get source(): string {
    const { profile } = this.cycle;
    return profile ? `the bench, with the profile ${profile.source}` : 'the bench';
  }

  /** Another unit's model, as a check names it before anything is known to be covered. */
  get foreign(): Check['foreign'] {
    const { foreign } = this.cycle;
    return foreign && { name: foreign.model.name, source: foreign.source, covered: [] };
  }

  take(record: JournalRecord): void {
    if (record.type === 'section') {
      [this.section, this.taken] = [record, 0];
      this.begun ||= record.kind === 'verify';
      this.reached = record.plan?.cycleRows?.to ?? this.reached;
    } else if (record.type === 'sample') {
      const { from = 0, to = 0 } = this.section?.plan?.cycleRows ?? {};
      // A way to the profile's next row comes before that row.
      const row = to - (this.section?.inputs.length ?? 0) + this.taken++;
      if (row >= from && row < to) this.ran.set(row, record.inputs);
    }
  }
}
