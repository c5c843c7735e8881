// Learning a model from recordings.
import * as z from 'zod';
import { metaSchema } from '../settings/meta.ts';
import { readOptionsSchema } from '../settings/read-options.ts';

const names = z.array(z.string().min(1)).min(1).max(8);
const paths = z.array(z.string().min(1)).min(1);
/** From 0; `to` is excluded. */
const rows = z.strictObject({ from: z.int().min(0).optional(), to: z.int().min(0).optional() });

export const fitRequestSchema = z.strictObject({
  paths,
  read: readOptionsSchema.optional(),
  inputs: names,
  outputs: names,
  rows: rows.optional(),
  meta: metaSchema.optional(),
  /** Whether outputs are fed back, and whether there is a linear term. `auto` lets held-back rows decide. */
  feedback: z.enum(['auto', 'yes', 'no']).default('auto'),
  linearTerm: z.enum(['auto', 'yes', 'no']).default('auto'),
});

export const validationRequestSchema = z.strictObject({
  path: z.string().min(1),
  read: readOptionsSchema.optional(),
  rows: rows.optional(),
  /** The column for each of the model's channels whose name is not the column's. */
  map: z.record(z.string(), z.string()).optional(),
  /** Rows whose measured outputs seed the run and are not scored. By default, as many as the longest lag. */
  warmup: z.int().min(0).optional(),
});

/** What a validation reports once it has accepted its file and its values. */
export const RUNNING_THE_MODEL = 'Running the model';

export const MOST_NAME_LENGTH = 200;
export const modelNameSchema = z.string().trim().min(1).max(MOST_NAME_LENGTH);

export type FitRequest = z.infer<typeof fitRequestSchema>;
export type ValidationRequest = z.infer<typeof validationRequestSchema>;
