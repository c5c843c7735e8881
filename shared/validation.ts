// How well a model does on a recording. A fitted model keeps this in its file, for its report.
import { z } from 'zod';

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
      /** A linear ARX model's free run, where the model has one to compare with. */
      linear: z.object({ rmse: figure, mean: z.array(figure) }).optional(),
    }),
  ),
  warnings: z.array(z.string()),
});

export type Validation = z.infer<typeof validationSchema>;
