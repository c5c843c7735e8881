// Repeated simulated campaigns: variants × seeds, and what came of them.
import { methodOf } from './methods.ts';
import * as z from 'zod';
import { campaignSchema, type Campaign } from './campaign.ts';

const simulated = campaignSchema.refine(({ bench }) => bench.driver === 'simulator', {
  path: ['bench', 'driver'],
  message: 'must be "simulator": a study needs to know the truth',
});

export const studySchema = z.strictObject({
  format: z.literal(1),
  name: z.string().min(1),
  /** Each variant runs with the seeds 1 to this. */
  seeds: z.int().min(1).max(100),
  variants: z
    .array(z.strictObject({ label: z.string().min(1), campaign: simulated }))
    .min(1)
    .max(200),
  /** Each is one picture, of some of the variants by their places. */
  figures: z.array(z.strictObject({ title: z.string().min(1), variants: z.array(z.int().min(0)) })),
  /** Variants whose first run is also drawn as safety maps along the way. */
  snapshots: z.array(z.int().min(0)).default([]),
});

const checkpointSchema = z.object({ explored: z.int(), rmse: z.number().nullable(), coverage: z.number() });

export const trialSchema = z.object({
  variant: z.int(),
  seed: z.int(),
  /** Of the first output. The last is the finished model's. */
  checkpoints: z.array(checkpointSchema),
  /** Of the exploring sections. */
  unsafeShare: z.number(),
  /** How far the worst reading was beyond its limit. */
  overshoot: z.number(),
  /** Why the run ended early, if it did. */
  problem: z.string().optional(),
});

export type Study = z.infer<typeof studySchema>;
export type Trial = z.infer<typeof trialSchema>;

export interface StudyView {
  id: string;
  name: string;
  study?: Study;
  trials: Trial[];
  running: boolean;
  problem?: string;
}

/** As many repetitions as the paper made. */
export const PAPER_SEEDS = 5;

export const trialCount = ({ seeds, variants }: Study): number => seeds * variants.length;

export const gridSchema = z.strictObject({
  campaign: simulated,
  methods: z.array(z.enum(['lookahead', 'paper', 'random'])).min(1),
  alphas: z.array(z.number().gt(0).max(1)).min(1).max(20),
  seeds: studySchema.shape.seeds,
});

/** Every method at every α. */
export function gridStudy({ campaign, methods, alphas, seeds }: z.infer<typeof gridSchema>): Study {
  const variants = methods.flatMap((method) =>
    alphas.map((alpha) => ({
      label: `${method} α=${alpha}`,
      campaign: withMethod({ ...withoutTrips(campaign), alpha, riskBudget: undefined }, method),
    })),
  );
  return {
    format: 1,
    name: campaign.name,
    seeds,
    variants,
    figures: [{ title: campaign.name, variants: variants.map((_, i) => i) }],
    snapshots: [],
  };
}

/** A study measures how far a method oversteps, so no trip level may end its runs. */
export const withoutTrips = (campaign: Campaign): Campaign => ({
  ...campaign,
  outputs: campaign.outputs.map((output) => ({ ...output, trip: undefined })),
});

/** Settings for one kind of model mean nothing to the other, so a change of kind leaves them behind. */
export function withMethod(campaign: Campaign, method: Campaign['method']): Campaign {
  if (methodOf({ method }).safetyFrom === methodOf(campaign).safetyFrom) return { ...campaign, method };
  const outputs = campaign.outputs.map((output) => ({
    ...output,
    model: undefined,
    safety: undefined,
    lambda: undefined,
  }));
  return { ...campaign, method, outputs };
}

export const measures = {
  rmse: { title: 'RMSE', of: (trial: Trial) => trial.checkpoints.at(-1)?.rmse ?? NaN },
  coverage: {
    title: 'Points judged rightly [%]',
    of: (trial: Trial) => 100 * (trial.checkpoints.at(-1)?.coverage ?? NaN),
  },
  unsafeShare: { title: 'Unsafe sections [%]', of: (trial: Trial) => 100 * trial.unsafeShare },
};

export type Measure = keyof typeof measures;

export function measureTitle(
  { variants: [{ campaign }] }: Study,
  measure: Measure,
  variant?: { campaign: Campaign },
): string {
  const { unit } = (variant?.campaign ?? campaign).outputs[0];
  return measure === 'rmse' && unit ? `RMSE [${unit}]` : measures[measure].title;
}

/** The least, the quartiles and the most; nothing if there are no values. */
export function fiveNumbers(values: number[]): number[] | undefined {
  const sorted = values.filter(Number.isFinite).sort((a, b) => a - b);
  if (sorted.length === 0) return undefined;
  return [0, 0.25, 0.5, 0.75, 1].map((share) => {
    const at = share * (sorted.length - 1);
    return sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]);
  });
}

export const valuesOf = (trials: Trial[], variant: number, measure: Measure): number[] =>
  trials.filter((trial) => trial.variant === variant).map(measures[measure].of);

/** A box with its median and whiskers around `x`, as one line with gaps. */
export function boxOutline(x: number, values: number[]): { x: number; y: number | null }[] {
  const numbers = fiveNumbers(values);
  if (!numbers) return [];
  const [least, low, median, high, most] = numbers;
  const [left, right] = [x - 0.25, x + 0.25];
  const strokes = [
    [
      [left, low],
      [right, low],
      [right, high],
      [left, high],
      [left, low],
    ],
    [
      [left, median],
      [right, median],
    ],
    [
      [x, least],
      [x, low],
    ],
    [
      [x, high],
      [x, most],
    ],
  ];
  return strokes.flatMap((stroke) => [...stroke.map(([across, y]) => ({ x: across, y })), { x, y: null }]);
}
