// What a verification drives, how far it has got, and what it may risk.
import * as z from 'zod';
import { alphaOf, type Campaign } from '../settings/campaign.ts';
import { slowestOf, timed, type Findings } from '../formats/findings.ts';
import { readOptionsSchema } from '../settings/read-options.ts';
import type { RowRange } from '../formats/validation.ts';
import type { XY } from '../api/views.ts';

/** A verification teaches nothing, so its sections take no more risk than this. */
const MOST_ALPHA = 0.01;
/** Nor can it learn from a violation, so it is given up after so many. */
const MOST_VIOLATIONS = 3;

export const CYCLE_SAMPLES = { least: 10, most: 20_000 };
/** Fewer samples show too little to pass, on any rig. */
export const LEAST_TO_PASS = 30;

export const profileSourceSchema = z.strictObject({
  path: z.string().min(1),
  read: readOptionsSchema.optional(),
  /** The column for each input whose name is not the column's. */
  map: z.record(z.string(), z.string()).optional(),
});

export const cycleSamplesSchema = z.int().min(CYCLE_SAMPLES.least).max(CYCLE_SAMPLES.most);

export type ProfileSource = z.infer<typeof profileSourceSchema>;

export interface CycleRequest {
  samples?: number;
  profile?: ProfileSource;
  /** On another unit: the exploring sections that come first. */
  sections?: number;
}

export interface ProfilePreview {
  samples: number;
  atRisk: RowRange[];
  /** Enough of it would be run, and it moves enough. */
  canPass: boolean;
  /** By channel, against seconds. The outputs are the model's free run. */
  inputs: XY[][];
  outputs: XY[][];
  notes: string[];
}

export interface Verifying {
  /** The cycle's rows, and those of a profile that were known beforehand to be at risk. */
  wanted: number;
  atRisk: number;
  /** The rows that are begun or passed over, and those that were run. */
  reached: number;
  ran: number;
  violations: number;
  /** Of another unit's model: the run learns this unit, and its cycle begins after so many exploring sections. */
  sectionsFirst?: number;
}

export const isComplete = ({ wanted, reached }: Pick<Verifying, 'wanted' | 'reached'>): boolean =>
  reached >= wanted;

export const isOver = (verifying: Verifying): boolean =>
  isComplete(verifying) || verifying.violations >= MOST_VIOLATIONS;

export const verifyingAlpha = (campaign: Campaign): number => Math.min(MOST_ALPHA, alphaOf(campaign));

/** Enough for some twenty moves, and for a slow rig to settle several times. */
export const usualCycleSamples = (
  campaign: Campaign,
  findings?: Findings,
  settling = slowestOf(findings),
): number => Math.min(3000, Math.max(400, 60 * timed(campaign, findings).sectionSamples, 6 * settling));

/** A slow rig must have had the time to answer once. */
export const leastCycleSamples = (campaign: Campaign, findings?: Findings): number =>
  Math.min(usualCycleSamples(campaign, findings), Math.max(LEAST_TO_PASS, Math.ceil(slowestOf(findings))));

export const rowsIn = (ranges: RowRange[]): number =>
  ranges.reduce((total, { from, to }) => total + to - from, 0);

/** The stretches in which `flags` are set. */
export function rangesOf(flags: boolean[]): RowRange[] {
  const ranges: RowRange[] = [];
  flags.forEach((flag, k) => {
    const last = ranges.at(-1);
    if (flag && last?.to === k) last.to++;
    else if (flag) ranges.push({ from: k, to: k + 1 });
  });
  return ranges;
}
