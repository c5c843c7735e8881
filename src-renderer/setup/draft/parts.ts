// As much of unfinished settings as each use needs.
import { campaignSchema, type Campaign } from '../../../shared/settings/campaign.ts';
import { mistakesIn, type Mistake, type UnfinishedCampaign } from '../../../shared/settings/unfinished.ts';
import { neutral } from './defaults.ts';
import { plain } from './paths.ts';

/** The settings for one use, or else what stands in its way. */
export interface Part {
  campaign?: Campaign;
  obstacles: Mistake[];
}

export function forRunning(settings: UnfinishedCampaign): Part {
  const obstacles = mistakesIn(settings).filter(({ weight }) => weight !== 'doubt');
  return { obstacles, campaign: obstacles.length > 0 ? undefined : campaignSchema.parse(plain(settings)) };
}

/** A rehearsal needs no bench. */
export const forRehearsing = (settings: UnfinishedCampaign): Part =>
  forRunning({ ...settings, bench: neutral.bench });

/** Enough for a connection test and for Make safe. Neither needs lags, the envelope, or a start region beyond the safe point. */
export function forConnecting(settings: UnfinishedCampaign, more?: Partial<UnfinishedCampaign>): Part {
  const { name = neutral.name, bench, samplePeriodMs, settleMs, monitors } = settings;
  const unplanned = { lags: undefined, model: undefined, safety: undefined, lambda: undefined };
  const rig = plain({
    ...{ ...neutral, name, bench, samplePeriodMs, settleMs, monitors, ...more },
    inputs: settings.inputs.map((input) => ({
      ...input,
      ...unplanned,
      start: { ...input.start, min: input.safe, max: input.safe },
    })),
    disturbances: settings.disturbances?.map((disturbance) => ({ ...disturbance, ...unplanned })),
    outputs: settings.outputs.map((output) => ({ ...output, ...unplanned })),
  });
  const repeatsSafePoint = ({ path }: Mistake) => path[2] === 'start' && path[3] !== 'maxStep';
  return {
    campaign: campaignSchema.safeParse(rig).data,
    obstacles: mistakesIn(rig).filter((mistake) => !mistake.weight && !repeatsSafePoint(mistake)),
  };
}

/** The same, and all else that bears on a run in which nothing is planned. */
export function forManualMode(settings: UnfinishedCampaign): Part {
  const { envelope, retreatTimeoutMs, searchTimeoutMs, stopTimeoutMs, seed, meta } = settings;
  return forConnecting(settings, { envelope, retreatTimeoutMs, searchTimeoutMs, stopTimeoutMs, seed, meta });
}

/** Enough to work out the risk and the time. */
export const forEstimating = (settings: UnfinishedCampaign): Campaign | undefined =>
  forRehearsing({
    ...settings,
    name: neutral.name,
    meta: undefined,
    envelope: undefined,
    disturbances: undefined,
    monitors: undefined,
    inputs: neutral.inputs.map((input) =>
      settings.inputs.some(({ lags }) => lags) ? { ...input, lags: [0] } : input,
    ),
    outputs: settings.outputs.map(({ unit, min, max }, j) => ({ name: `${j}`, unit, min, max })),
  }).campaign;
