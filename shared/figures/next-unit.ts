// Verifying a model on another unit than the one that it was learned on.
import * as z from 'zod';
import type { Cycle } from '../formats/journal.ts';
import { campaignSchema, type Campaign } from '../settings/campaign.ts';
import { cycleSamplesSchema, profileSourceSchema } from './cycle.ts';

/** The exploring sections in which a run learns where this unit is safe, before its cycle. */
export const SECTIONS_FIRST = 30;

/** `id` is the model's. With a `path`, the run drives that profile. */
export const unitRequestSchema = profileSourceSchema.partial().extend({
  id: z.string().min(1),
  campaign: campaignSchema,
  samples: cycleSamplesSchema.optional(),
  sections: z.int().min(1).optional(),
});

export type UnitRequest = z.infer<typeof unitRequestSchema>;

/** What such a run would be. */
export interface UnitPreview {
  samples: number;
  notes: string[];
}

/** Settings are often a copy of the first unit's, whose data must not be trusted here. */
export const onItsOwn = (campaign: Campaign): Campaign => ({
  ...campaign,
  seedData: undefined,
  startFrom: undefined,
});

/** Whether no model learns the samples of a run with this cycle. One on another unit is planned by what it learns. */
export const learnsNothing = (cycle?: Pick<Cycle, 'foreign'>): boolean => !!cycle && !cycle.foreign;
