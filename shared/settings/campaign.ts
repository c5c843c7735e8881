import * as z from 'zod';
import { excess } from '../rig/limits.ts';
import { InputSpace } from '../rig/space.ts';
import { advancedSchema, DEFAULT_DRAWS, processesSchema } from './advanced.ts';
import { checkBenchMap } from './bench/map.ts';
import { benchSchema } from './bench/schema.ts';
import { devicesOf } from './bench/devices.ts';
import { checkEnvelope, checkFormulas } from './cell.ts';
import { checkChannels } from './channel-checks.ts';
import { metaSchema } from './meta.ts';
import { methodNames, methodOf } from './methods.ts';
import { under, type Complain } from './problems.ts';
import { readOptionsSchema } from './read-options.ts';
import { roleFacts } from './roles.ts';
import { eachSound, forSound, soundPartsOf } from './sound.ts';

const LONGEST_LAG = 200;
const DEFAULT_ALPHA = 0.05;
export const USUAL_SECTION_SAMPLES = 5;

const name = z
  .string()
  .regex(/\S/, 'must not be empty')
  .regex(/^\P{Cc}*$/u, 'must not hold control characters');

const lags = (least: number) =>
  z
    .array(z.int().min(least).max(LONGEST_LAG))
    .refine((list) => new Set(list).size === list.length, 'must not name a lag twice');

export const startSchema = z.strictObject({
  min: z.number(),
  max: z.number(),
  maxStep: z.number().positive().optional(),
});

const boundsSchema = z.strictObject({ min: z.number().optional(), max: z.number().optional() });

const inputSchema = z.strictObject({
  name,
  unit: z.string().optional(),
  min: z.number(),
  max: z.number(),
  safe: z.number(),
  maxStep: z.number().positive().optional(),
  /** The only values that it takes, such as gears. */
  levels: z.array(z.number()).min(2).max(32).optional(),
  /** The least time between two changes. Only the safe state overrules it. */
  minHoldMs: z.number().min(0).max(3_600_000).optional(),
  /** How far the applied input may stray from the demand. A twentieth of the range if absent. */
  maxDeviation: z.number().positive().optional(),
  /** What the applied input reads in the bench's safe state, if that is not `safe`. */
  whenOff: z.number().optional(),
  /** Found by the campaign if no channel has any. */
  lags: lags(0).min(1).optional(),
  start: startSchema,
});

/** Measured, never set, and used by the model. The range is what to expect. */
const disturbanceSchema = z.strictObject({
  name,
  unit: z.string().optional(),
  min: z.number(),
  max: z.number(),
  plausible: boundsSchema.optional(),
  /** Where the inputs' lags are typed, [0] if absent. */
  lags: lags(0).min(1).optional(),
});

const tripSchema = z.union([z.number(), boundsSchema], 'must be a number, or { "min": …, "max": … }');

/** Shown and logged, and not modelled. */
const monitorSchema = z.strictObject({
  name,
  unit: z.string().optional(),
  formula: z.string().optional(),
  /** Where the run ends at once. One number is an upper level. */
  trip: tripSchema.optional(),
  plausible: boundsSchema.optional(),
});

const outputSchema = z.strictObject({
  name,
  unit: z.string().optional(),
  /** It is computed from other channels, and has no sensor. */
  formula: z.string().optional(),
  min: z.number().optional(),
  max: z.number().optional(),
  /** A level beyond a limit at which the run ends at once; one for each side if there are two limits. */
  trip: tripSchema.optional(),
  /** What a working sensor can show. Any other reading ends the run. */
  plausible: boundsSchema.optional(),
  /** How many equal readings under moving inputs end the run at once. Without it, or at 0, a flat reading leads to a reference move. */
  frozenSamples: z.int().min(0).optional(),
  /** How far beyond a limit a reading can go without harm. 8% of the start region's margin if absent. */
  tolerance: z.number().positive().optional(),
  /** The largest free-run error, as RMS, at which the model is good enough. */
  targetRmse: z.number().positive().optional(),
  lags: lags(1).optional(),
  ...processesSchema,
});

const seedSourceSchema = z.strictObject({
  /** A recording, or a campaign's folder. Relative to the settings file. */
  path: z.string().min(1),
  /** The column for each channel whose name is not the column's. */
  map: z.record(z.string(), z.string()).optional(),
  read: readOptionsSchema.optional(),
});

/** The form of each field. `checkCampaign` compares them. */
export const campaignFields = z.strictObject({
  $schema: z.string().optional(),
  format: z.literal(1, 'must be 1, the only format that this version of Tiptoe reads'),
  name,
  meta: metaSchema.optional(),
  bench: benchSchema,
  samplePeriodMs: z.number().min(10),
  /** A wait at the safe point after arming. Limits count from its end; trip levels count throughout. */
  settleMs: z.number().min(0).max(86_400_000).optional(),
  inputs: z.array(inputSchema).min(1).max(roleFacts.inputs.most),
  /** Conditions on the inputs, which every demand meets. */
  envelope: z.array(z.string()).max(32).optional(),
  disturbances: z.array(disturbanceSchema).max(roleFacts.disturbances.most).optional(),
  outputs: z.array(outputSchema).min(1).max(roleFacts.outputs.most),
  monitors: z.array(monitorSchema).max(roleFacts.monitors.most).optional(),
  method: z.enum(methodNames).default('lookahead'),
  /** Every section ends where the inputs could stay for ever. Otherwise it may end anywhere that a checked way leads out of. */
  holdOnly: z.boolean().default(false),
  alpha: z.number().gt(0).max(1).optional(),
  riskBudget: z.number().gt(0).max(1).optional(),
  /** If absent, five where lags are typed; otherwise it follows the settling time. */
  sectionSamples: z.int().min(1).max(100).optional(),
  initialSections: z.int().min(1).default(25),
  sections: z.int().min(0),
  seed: z.int().default(1),
  /** Earlier measurements of this rig, which the models start from. */
  seedData: z.array(seedSourceSchema).optional(),
  /** A model file or a campaign's folder, of another unit of the same kind. A hint, which vouches for nothing. Relative to the settings file. */
  startFrom: z.string().min(1).optional(),
  /** How long a reading may stay beyond its limit. If absent, thirty samples or twice the settling time. */
  retreatTimeoutMs: z.number().positive().optional(),
  /** How long a run may search for a way to the safe point. 300 samples, or ten retreats, if absent. */
  searchTimeoutMs: z.number().positive().optional(),
  /** How long Stop may take to reach the safe point. If absent, a search and a ramp across the ranges. */
  stopTimeoutMs: z.number().positive().optional(),
  plannerTimeoutMs: z.number().positive().max(86_400_000).default(120_000),
  advanced: advancedSchema.optional(),
});

export type Campaign = z.infer<typeof campaignFields>;
export type SeedSource = z.infer<typeof seedSourceSchema>;
export type Input = z.infer<typeof inputSchema>;
export type Disturbance = z.infer<typeof disturbanceSchema>;
export type Monitor = z.infer<typeof monitorSchema>;
export type Output = z.infer<typeof outputSchema>;

/** The inputs, narrowed to the range and the pace that the engineer vouches for. */
export const startRegion = ({ inputs }: Campaign): Input[] =>
  inputs.map(({ start, ...input }) => ({
    ...input,
    ...start,
    start,
    maxStep: Math.min(start.maxStep ?? Infinity, input.maxStep ?? Infinity),
  }));

/** Where the inputs may be, and how they may move. */
export const spaceOf = (campaign: Campaign): InputSpace => new InputSpace(campaign);

/** The start region, cut to the envelope. */
export const startSpaceOf = (campaign: Campaign): InputSpace =>
  new InputSpace({ ...campaign, inputs: startRegion(campaign) }, 'start region');

export const safePoint = ({ inputs }: Pick<Campaign, 'inputs'>): number[] => inputs.map(({ safe }) => safe);

/** Monte Carlo must expect this many unsafe draws at α to tell anything. */
const LEAST_UNSAFE_DRAWS = 10;

function checkDraws(campaign: Campaign, complain: Complain): void {
  const { advanced } = campaign;
  if (advanced?.safetyEstimate !== 'monteCarlo') return;
  const least = Math.ceil(LEAST_UNSAFE_DRAWS / alphaOf(campaign));
  if ((advanced.monteCarloDraws ?? DEFAULT_DRAWS) < least)
    complain(
      ['advanced', 'monteCarloDraws'],
      `must be at least ${least} to resolve this α; the integral resolves any`,
    );
}

function checkLengthScales(campaign: Campaign, output: Output, complain: Complain): void {
  const terms = typedLagsOf(campaign)?.flat().length ?? 0;
  for (const process of ['model', 'safety'] as const)
    forSound(['fixed', 'min', 'max'] as const, (key) => {
      const value = output[process]?.lengthScale?.[key];
      if (Array.isArray(value) && value.length !== terms)
        complain(
          [process, 'lengthScale', key],
          terms > 0
            ? `must be one number, or one for each of the ${terms} lags`
            : 'must be one number, since the lags are not typed',
        );
    });
}

function checkSafetyProcess(campaign: Campaign, output: Output, complain: Complain): void {
  if (methodOf(campaign).safetyFrom === 'indicator') return;
  const unused = (...path: string[]) =>
    complain(path, 'is not used by lookahead, which has one process an output', {
      brief: 'not used by the look-ahead method',
    });
  for (const key of ['lengthScale', 'signal', 'noise'] as const)
    if (output.safety?.[key]) unused('safety', key);
  eachSound(
    () => output.lambda !== undefined && unused('lambda'),
    () =>
      excess(output, output.safety?.priorMean ?? NaN) < 0 &&
      campaign.bench.driver !== 'simulator' &&
      complain(['safety', 'priorMean'], 'must be on a limit or beyond it: the unknown would pass for safe'),
  );
}

export const hasTypedLags = ({ inputs }: Pick<Campaign, 'inputs'>): boolean =>
  inputs.some(({ lags }) => lags);

/** By channel of a row, and the same for every output. */
export function typedLagsOf(campaign: Campaign): number[][] | undefined {
  const { inputs, disturbances = [], outputs } = campaign;
  const lagsOf = (channels: { lags?: number[] }[], usual: number[]) =>
    channels.map(({ lags = usual }) => lags);
  return hasTypedLags(campaign)
    ? [...lagsOf(inputs, []), ...lagsOf(disturbances, [0]), ...lagsOf(outputs, [])]
    : undefined;
}

/** All that compares one setting with another. Each check runs if the settings that it reads are sound. */
export function checkCampaign(campaign: Campaign, complain: Complain): void {
  eachSound(
    () => checkChannels(campaign, complain),
    () =>
      campaign.advanced?.unconstrained &&
      campaign.bench.driver !== 'simulator' &&
      complain(
        ['advanced', 'unconstrained'],
        'is for simulators only: it would drive a real bench past its limits',
      ),
    () => checkDraws(campaign, complain),
    ...[checkLengthScales, checkSafetyProcess].map(
      (check) => () =>
        forSound(campaign.outputs, (output, j) => check(campaign, output, under(complain, 'outputs', j))),
    ),
    () => checkEnvelope(campaign, complain),
    () => checkFormulas(campaign, complain),
    () => checkBenchMap(campaign, under(complain, 'bench')),
    () =>
      campaign.alpha !== undefined &&
      campaign.riskBudget !== undefined &&
      complain(['riskBudget'], 'stands in place of alpha: give only one of them'),
  );
}

const checkedFields = campaignFields.superRefine((campaign, context) =>
  checkCampaign(soundPartsOf(campaign, context.issues), (path, message, { weight } = {}) => {
    if (!weight) context.addIssue({ code: 'custom', path, message });
  }),
);

export const campaignSchema = checkedFields.overwrite((campaign) =>
  hasTypedLags(campaign)
    ? { ...campaign, sectionSamples: campaign.sectionSamples ?? USUAL_SECTION_SAMPLES }
    : campaign,
);

/** The allowed chance that one section is unsafe. A budget is shared evenly (the paper's Theorem 1). */
export function alphaOf({ alpha, riskBudget, sections }: Campaign): number {
  return riskBudget === undefined ? (alpha ?? DEFAULT_ALPHA) : riskBudget / Math.max(1, sections);
}

/** Of the way to the nearest other level, so that it never passes for this one. */
const OFF_LEVEL = 0.4;

export function allowedDeviation({ min, max, maxDeviation = (max - min) / 20, levels = [] }: Input): number {
  const sorted = levels.toSorted((a, b) => a - b);
  return Math.min(maxDeviation, ...sorted.slice(1).map((level, n) => OFF_LEVEL * (level - sorted[n])));
}

/** Long enough for a sample whose requests each need all of their retries. */
export function watchdogMs({ samplePeriodMs, bench }: Campaign): number {
  const timeouts = devicesOf(bench).map((device) => ('timeoutMs' in device ? device.timeoutMs : 0));
  return Math.ceil(Math.max(1000, 2 * samplePeriodMs + 4 * Math.max(...timeouts)));
}
