// The model that a new campaign starts from. It goes into the journal, so the campaign never needs the source again.
import { statSync } from 'node:fs';
import { InputError } from '../../shared/basics/errors.ts';
import type { JournalRecord } from '../../shared/formats/journal.ts';
import { modelSchema, processOf, type Channel, type Model } from '../../shared/formats/model.ts';
import { givenOf } from '../../shared/rig/channels.ts';
import type { Campaign } from '../../shared/settings/campaign.ts';
import { methodOf } from '../../shared/settings/methods.ts';
import { figure } from '../../shared/wording/format.ts';
import { unitsClash } from '../../shared/rig/units.ts';
import { readJson } from '../files/json.ts';
import { readCampaign } from '../journal/folder.ts';
import { modelOf } from '../learning/final/campaign-model.ts';
import { historyOf } from '../learning/online/history.ts';
import { SAME_PERIOD } from '../recordings/spacing.ts';

function modelAt(path: string): Model {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return readJson(path, modelSchema);
  const { campaign, records } = readCampaign(path);
  const history = historyOf(campaign, records);
  if (history.believed.length === 0)
    throw new InputError(`${path}: this campaign has no samples yet, so it has no model`);
  return modelOf(history);
}

const namesOf = (channels: Channel[]) => channels.map(({ name }) => name).join(', ');

const namesake = (channels: Channel[], { name }: Channel) => channels.find((one) => one.name === name);

/** Gives the measured outputs that the model has not learned. */
function requireAlike(campaign: Campaign, path: string, model: Model): Channel[] {
  const given = givenOf(campaign);
  if (given.length !== model.inputs.length || !given.every((input) => namesake(model.inputs, input)))
    throw new InputError(
      `${path} is a model with the inputs ${namesOf(model.inputs)}, but the campaign has ${namesOf(given)}`,
    );
  const learned = model.outputs.filter((_, j) => processOf(model, j));
  const measured = campaign.outputs.filter(({ formula }) => !formula);
  if (!measured.some((output) => namesake(learned, output)))
    throw new InputError(
      `${path} is a model of ${namesOf(learned)}, but the campaign measures ${namesOf(measured)}`,
    );
  for (const channel of [...given, ...campaign.outputs]) {
    const { unit } = namesake([...model.inputs, ...model.outputs], channel) ?? {};
    if (unitsClash(channel.unit, unit))
      throw new InputError(
        `${path} gives ${channel.name} in ${unit}, but the campaign has it in ${channel.unit}`,
      );
  }
  const { samplePeriodMs = campaign.samplePeriodMs } = model;
  if (Math.abs(samplePeriodMs / campaign.samplePeriodMs - 1) > SAME_PERIOD)
    throw new InputError(
      `${path} has a sample every ${figure(samplePeriodMs)} ms, not every ${campaign.samplePeriodMs} ms`,
    );
  return measured.filter((output) => !namesake(learned, output));
}

function recordsOf(campaign: Campaign, path: string): JournalRecord[] {
  if (!methodOf(campaign).adapts)
    throw new InputError(`the method "${campaign.method}" cannot start from another model; use "lookahead"`);
  const model = modelAt(path);
  const lacking = requireAlike(campaign, path, model);
  const warnings = [
    ...lacking.map(({ name }) => `${path} has not learned ${name}, so that output starts from nothing.`),
    ...(model.samplePeriodMs
      ? []
      : [`${path} has no sample period; it is taken to be ${campaign.samplePeriodMs} ms.`]),
  ];
  const event = { type: 'event', t: 0, code: 'seed' } as const;
  return [
    { type: 'hint', source: path, model: { ...model, checks: undefined } },
    {
      ...event,
      level: 'info',
      message: `Starts from the model in ${path}. It is a hint: only this unit's own readings say what is safe.`,
    },
    ...warnings.map((message) => ({ ...event, level: 'warning' as const, message })),
  ];
}

/** Throws if `startFrom` names no model that fits the campaign. */
export function hintRecords(campaign: Campaign): JournalRecord[] {
  try {
    return campaign.startFrom ? recordsOf(campaign, campaign.startFrom) : [];
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`"startFrom" cannot be used: ${error.message}`)
      : error;
  }
}
