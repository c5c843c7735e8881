// What the screens are shown. All of it is plain JSON.
import type { Campaign } from '../settings/campaign.ts';
import type { StudyView } from '../settings/study.ts';
import type { Visited } from './commissioning.ts';
import type { Progress } from '../basics/steps.ts';
import type { Plan, RecordOf, Sample, SectionKind } from '../formats/journal.ts';
import type { Grid } from '../figures/map-nodes.ts';
import type { Figures } from '../figures/tally.ts';

export type Status = RecordOf<'end'>['outcome'] | 'running' | 'crashed' | 'damaged';
export type LoggedEvent = RecordOf<'event'>;

/** A campaign in the list. Its id is its folder's path. A damaged one has a `problem` and may lack the rest. */
export interface CampaignCard {
  id: string;
  name: string;
  status: Status;
  notes: string;
  campaign?: Campaign;
  figures?: Figures;
  problem?: string;
  /** It was opened from elsewhere, and can leave the list with its files kept. */
  linked?: boolean;
}

export interface StudyCard extends StudyView {
  made?: string;
}

export interface SectionView {
  kind: SectionKind;
  /** Its place among all of the journal's sections, from 0. */
  index: number;
  /** How many exploring sections had begun by then, this one included. */
  explored: number;
  /** Seconds. */
  from: number;
  to: number;
  unsafe: boolean;
  interrupted: boolean;
  /** Of a way out: it ran because the next plan was not ready. */
  late?: true;
  /** By output: the readings nearest to, or furthest beyond, a limit. */
  worst: number[];
  /** By output: the RMS one-step error of the samples learned during this section. */
  oneStepError?: number[];
  plan?: Omit<Plan, 'mean' | 'sd'>;
}

export interface Timeline extends CampaignCard {
  campaign: Campaign;
  figures: Figures;
  sections: SectionView[];
  events: LoggedEvent[];
}

export type XY = { x: number; y: number };

/** Against time in seconds. However thin, each keeps the highest and lowest value of every stretch. */
export interface Traces {
  demand: XY[][];
  inputs: XY[][];
  /** Null where a channel had no value. */
  outputs: Gappy[][];
  disturbances: Gappy[][];
  /** Those that were asked for, by name. */
  monitors: { name: string; values: Gappy[] }[];
  /** By output: the 95% band that was predicted before each section ran. Null where there was no plan. */
  bands: { low: Gappy[]; high: Gappy[] }[];
  /** By output: x is measured and y predicted. */
  parity: XY[][];
}

export type Gappy = { x: number; y: number | null };

/** The model holds a place safe, or unsafe, from this probability on. */
export const SURE = 0.95;

export interface SafetyMap extends Grid {
  /** What the map holds for: as they were at the sample. */
  disturbances: number[];
  /** A row for each of `ys`. Absent before there is a model, or without limits. */
  pSafe?: number[][];
  /** Above 1 the place is unexplored, and is not safe whatever `pSafe` says. Absent before there is a model. */
  strangeness?: number[][];
  /** On a simulator: how far the plant really is beyond its limits. */
  trueExcess?: number[][];
  path: XY[];
  violations: XY[];
  planned: XY[];
}

export interface CoveragePoint {
  explored: number;
  /** The share of test ramps that the model holds safe. */
  heldSafe: number;
  /** On a simulator: the share of test points rightly called safe or unsafe, and each output's RMSE. */
  coverage?: number;
  rmse?: number[];
}

/** What a sample has beside its inputs and outputs. */
export type Measurements = Pick<Sample, 'disturbances' | 'monitors' | 'missing'>;

export interface LiveSample extends Omit<Sample, 'type'> {
  mean?: number[];
  sd?: number[];
}

export interface LinkHealth {
  requests: number;
  retries: number;
  /** Lines or frames that were corrupt, stale or unasked for. */
  discarded: number;
  /** Of the latest request. */
  roundTripMs: number;
}

export const LIVE_SAMPLES = 150;

/** The whole live state, so that a screen that has just been loaded misses nothing. */
export interface LiveView {
  id: string;
  campaign: Campaign;
  clock: 'real' | 'step';
  watchdog: boolean;
  state: 'running' | 'paused' | 'stopping' | 'ending' | 'ended';
  /** Why the bench is being sent straight to its safe state, until it has confirmed. */
  halted?: string;
  /** Another terminal or program has stopped the run. */
  stoppedFromOutside?: boolean;
  /** While the final model is being chosen, with the bench safe. */
  finishing?: Progress;
  /** The latest reading while the rig settles at the safe point. */
  settling?: RecordOf<'settling'>;
  /** In manual mode, by input. */
  manual?: { target: number[]; visited: Visited[] };
  /** A multiple of real time; 0 is as fast as possible. */
  speed: number;
  stopsAtTarget: boolean;
  figures: Figures;
  health: LinkHealth;
  section?: { kind: SectionKind; risk?: number; alpha?: number };
  /** The present reading. Absent until this run has taken a sample, although `samples` may hold an earlier run's. */
  latest?: LiveSample;
  /** The latest samples, then the rest of the running section and the next one, if that is planned. */
  samples: LiveSample[];
  ahead: Pick<LiveSample, 't' | 'demand' | 'mean' | 'sd'>[];
  /** From the running section's last sample on: what the bench does if no section follows. Empty for a hold. */
  wayOut: LiveView['ahead'];
  events: LoggedEvent[];
  concerns: string[];
  secondsLeft?: number;
}

export interface BenchReading {
  clock: 'real' | 'step';
  watchdog: boolean;
  /** Null for a reading that is not a number. */
  inputs: (number | null)[];
  outputs: (number | null)[];
  disturbances?: (number | null)[];
  monitors?: (number | null)[];
  /** By name: these have no value, whatever stands in their place. */
  missing?: string[];
  roundTripMs: number;
  warnings: string[];
  /** Why this bench would not be armed. */
  problem?: string;
}

export interface FolderListing {
  path: string;
  parent?: string;
  separator: string;
  entries: { name: string; folder: boolean }[];
}
