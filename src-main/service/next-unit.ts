// What is to be driven to verify a model on another unit. No bench is touched here.
import { basename } from 'node:path';
import { InputError } from '../../shared/basics/errors.ts';
import { LEAST_TO_PASS, usualCycleSamples, type CycleRequest } from '../../shared/figures/cycle.ts';
import { SECTIONS_FIRST, type UnitPreview, type UnitRequest } from '../../shared/figures/next-unit.ts';
import type { Cycle } from '../../shared/formats/journal.ts';
import type { Channel, Model } from '../../shared/formats/model.ts';
import { givenOf, modelledOf } from '../../shared/rig/channels.ts';
import { conversion, unitsClash } from '../../shared/rig/units.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { cautionsInWords } from '../../shared/wording/verdict.ts';
import { readProfile } from './profiles.ts';
import { openSource } from './sources.ts';

/** A recording's period is worked out from its times, and may be off by this share. */
const SAME_PERIOD = 1e-3;

/** Throws unless the settings have the model's channels and its period. */
function linksOf(source: string, model: Model, campaign: Campaign, notes: string[]) {
  const refuse = (cause: string) => new InputError(`${source}: ${cause}`);
  const names = (channels: Channel[]) => channels.map(({ name }) => name).toSorted();
  for (const [role, own, theirs] of [
    ['inputs', names(model.inputs), names(givenOf(campaign))],
    ['outputs', names(model.outputs), names(campaign.outputs)],
  ] as const)
    if (JSON.stringify(own) !== JSON.stringify(theirs))
      throw refuse(`the model's ${role} are ${own.join(', ')}, but the settings have ${theirs.join(', ')}`);

  const [period, wanted] = [model.samplePeriodMs, campaign.samplePeriodMs];
  if (!period) notes.push(`The model has no sample period, so it is taken to be this bench's, ${wanted} ms.`);
  else if (Math.abs(period / wanted - 1) > SAME_PERIOD)
    throw refuse(`the model has a sample every ${period} ms, but the settings have one every ${wanted} ms`);

  const channels = modelledOf(campaign);
  return [...model.inputs, ...model.outputs].map(({ name, unit }) => {
    const place = channels.findIndex((channel) => channel.name === name);
    const here = channels[place].unit;
    const known = conversion(here, unit);
    if (!known)
      throw refuse(
        `the model has ${name} in ${unit}, but the settings have it in ${here}, and no conversion between the two is known`,
      );
    if (unitsClash(here, unit))
      notes.push(`${name} is converted from ${here} to ${unit}, as the model has it.`);
    return { place, ...known };
  });
}

/** `source` is a model file or a campaign's folder, and is only read. `notes` are for the user. */
export function cycleOnUnit(
  source: string,
  campaign: Campaign,
  { samples, profile, sections = SECTIONS_FIRST }: CycleRequest,
): { cycle: Cycle; notes: string[] } {
  // Its checks are the first unit's record.
  const model = { ...openSource(source).model(), checks: undefined };
  const notes = cautionsInWords(model);
  const foreign = {
    source: basename(source),
    model,
    links: linksOf(source, model, campaign, notes),
    sections,
  };
  if (campaign.seedData?.length || campaign.startFrom)
    notes.push(
      "The earlier data or model that the settings name is not used: the moves rest on this unit's readings.",
    );
  const read = profile && readProfile(campaign, profile, samples);
  const cycle: Cycle = {
    samples: read?.rows.length ?? samples ?? usualCycleSamples(campaign, undefined, model.settlingSamples),
    // What is at risk is known only once this unit has been learned, and is left out then.
    ...(read && { profile: { source: basename(profile.path), rows: read.rows, atRisk: [] } }),
    foreign,
  };
  if (cycle.samples < LEAST_TO_PASS)
    notes.unshift(`This verification cannot pass: that takes at least ${LEAST_TO_PASS} samples.`);
  return { cycle, notes: [...notes, ...(read?.notes ?? [])] };
}

export const cycleAsked = ({ id, campaign, samples, sections, path, read, map }: UnitRequest) =>
  cycleOnUnit(id, campaign, { samples, sections, profile: path ? { path, read, map } : undefined });

export function previewUnit(request: UnitRequest): UnitPreview {
  const { cycle, notes } = cycleAsked(request);
  return { samples: cycle.samples, notes };
}
