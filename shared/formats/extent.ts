import * as z from 'zod';

/** From the least to the greatest of some values. */
export const extentSchema = z.object({ min: z.number(), max: z.number() });

export type Extent = z.infer<typeof extentSchema>;
