import * as z from 'zod';

/** Of one setting, by a key such as "outputs.0.trip.max". A value is absent where the setting is not given. */
export const changeSchema = z.object({
  key: z.string(),
  from: z.unknown().optional(),
  to: z.unknown().optional(),
});

export type Change = z.infer<typeof changeSchema>;
