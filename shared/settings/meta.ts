import * as z from 'zod';

/** Texts by name, such as `serial` and `operator`. They go into the journal, the model, the report and the exports. */
export const metaSchema = z.record(
  z.string().regex(/\S/, 'must not be empty').max(100),
  z.string().max(2000),
);

export type Meta = z.infer<typeof metaSchema>;
