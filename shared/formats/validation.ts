// How well a model does on a recording. A fitted model keeps this in its file, for its report.
import * as z from 'zod';
import { extentSchema } from './extent.ts';

const values = z.array(z.number());

/** Null stands for a figure that a diverged run does not have. */
const figure = z.number().nullable();

const runSchema = z.object({
  rmse: figure,
  /** The share of readings within the 95% band. */
  bandHolds: figure,
  /** At the output's `rows`. */
  mean: z.array(figure),
  sd: z.array(figure),
});

/** Readings are near `at` + `offset` + `gain`·(the free run − `at`). Only what is clearly there is given. */
const differencesSchema = z.object({
  at: z.number().optional(),
  offset: z.number().optional(),
  gain: z.number().optional(),
  /** In samples of `periodMs`: how much longer the dead time is, and the time that the answer then takes on average. */
  delay: z.number().optional(),
  lag: z.number().optional(),
  periodMs: z.number().optional(),
  /** The RMS error once all of that is allowed for. */
  left: z.number(),
});

export const validationSchema = z.object({
  /** The file and its rows, in words. */
  source: z.string(),
  scoredRows: z.int(),
  outputs: z.array(
    z.object({
      name: z.string(),
      /** The traces are thinned to these rows, keeping peaks; the figures use every scored row. */
      rows: values,
      measured: values,
      freeRun: runSchema,
      oneStep: runSchema,
      /** Of the one-step residuals, from lag 0. */
      autocorrelation: values,
      /** The rows in a row, `to` included, in which the free run is furthest off. */
      worst: z.object({ from: z.number(), to: z.number(), rmse: figure }).optional(),
      targetRmse: z.number().optional(),
      differences: differencesSchema.optional(),
      /** A linear ARX model's free run, where the model has one to compare with. */
      linear: z.object({ rmse: figure, mean: z.array(figure) }).optional(),
    }),
  ),
  warnings: z.array(z.string()),
  /** The model was fitted to some of these rows, so they flatter it. */
  fitted: z.literal(true).optional(),
  /** Of a recording: the column that each channel was read from, and the samples that began each stretch unscored. */
  columns: z.array(z.object({ name: z.string(), column: z.string() })).optional(),
  warmup: z.int().optional(),
});

/** Rows of a profile, from 0; `to` is excluded. */
export const rowRangeSchema = z.object({ from: z.int().min(0), to: z.int().min(0) });

/** What a verification drove. */
const coverageSchema = z.object({
  /** The cycle's rows, those that were run, and the fewest that can pass on this rig. */
  wanted: z.int(),
  ran: z.int(),
  least: z.int().optional(),
  /** The largest share that they covered of what the campaign explored of an input. */
  motion: z.number().optional(),
  /** Fingerprints: of the limits, largest steps and α that it ran under, and of its profile's rows. */
  limits: z.string(),
  profile: z.string().optional(),
});

/** A model of another unit: its name, its file or folder, and by input what the cycle covered of what its data did. */
const foreignSchema = z.object({
  name: z.string(),
  source: z.string(),
  covered: z.array(
    z.object({ name: z.string(), unit: z.string().optional(), driven: extentSchema, known: extentSchema }),
  ),
});

/** A validation that is kept with its model. */
export const checkSchema = validationSchema.extend({
  /** `bench` is a verification. */
  on: z.enum(['bench', 'recording']),
  time: z.string(),
  /** The verification ended before its cycle did. */
  cutShort: z.literal(true).optional(),
  /** What was not run of a profile. */
  skipped: z.array(rowRangeSchema).optional(),
  coverage: coverageSchema.optional(),
  /** The outputs that were beyond a limit, spikes apart. */
  crossings: z.array(z.object({ name: z.string(), samples: z.int() })).optional(),
  /** The rig no longer answered as it had in the campaign, so the run was ended. */
  rigChanged: z.literal(true).optional(),
  /** The check is of this model, and says nothing of the campaign's own. */
  foreign: foreignSchema.optional(),
});

export type Validation = z.infer<typeof validationSchema>;
/** It is `outdated` once its campaign has learned more. */
export type Check = z.infer<typeof checkSchema> & { outdated?: boolean };
export type Differences = z.infer<typeof differencesSchema>;
export type Coverage = z.infer<typeof coverageSchema>;
export type Crossing = NonNullable<Check['crossings']>[number];
export type RowRange = z.infer<typeof rowRangeSchema>;
