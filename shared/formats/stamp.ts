// Which version of Tiptoe made something, and when.
import * as z from 'zod';
import type { Meta } from '../settings/meta.ts';

/** `time` is in ISO 8601. */
export const stampSchema = z.object({ version: z.string(), time: z.string() });
export type Stamp = z.infer<typeof stampSchema>;

/** Where a model or its samples come from. `made` is absent if the release that made them left no stamp. */
export interface Origin {
  made?: Stamp;
  meta?: Meta;
}

/** What an exported file says of itself. */
export interface Trace extends Origin {
  exported: Stamp;
}
